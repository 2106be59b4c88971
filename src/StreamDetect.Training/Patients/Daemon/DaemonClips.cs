using StreamDetect.CommandLine;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Training.Patients.Daemon;

/// <param name="Model">The file of the bed's seizure model.</param>
/// <param name="Sensitivity">Null for the model's default.</param>
internal sealed record BedDownload(string Model, string AdmissionId, string? Sensitivity);

/// <summary>Turns the reviewed seizure alarms of a bed's present admission into labelled recordings.</summary>
internal static class DaemonClips
{
    private const string TrueAlarm = "VERDICT_TRUE_ALARM";

    public static async Task<BedDownload> DownloadAsync(Uri server, string bed, string folder, CancellationToken stop)
    {
        using var daemon = new DaemonJson(server);
        var (admissionId, sensitivity) = await FindAdmissionAsync(daemon, bed, stop);
        var alarms = await ListReviewedAsync(daemon, admissionId, stop);
        if (alarms.Count == 0)
        {
            throw new StreamDetectException($"The patient in bed {bed} has no reviewed seizure alarm. Mark some true or false, at the station or with `streamdetect review`.");
        }

        var model = Path.Combine(Directory.CreateDirectory(folder).FullName, "current.onnx");
        var download = await daemon.GetAsync<ModelDownload>($"v1/models:download?bed={Uri.EscapeDataString(bed)}", $"get the model of bed {bed}", stop);
        await File.WriteAllBytesAsync(model, download.File, stop);

        List<(string Stem, ReviewedClip Clip)> clips = [];
        foreach (var (index, alarm) in alarms.Index())
        {
            var stem = Path.Combine(folder, $"sub-patient_run-{index + 1:00000}");
            try
            {
                clips.Add((stem, await SaveClipAsync(daemon, alarm, $"{stem}_eeg.edf", stop)));
            }
            catch (StreamDetectException fault) when (DaemonJson.IsNotFound(fault))
            {
                File.Delete($"{stem}_eeg.edf");
                Terminal.Warn($"{fault.Message} That alarm is left out.");
            }
        }

        foreach (var (index, (stem, clip)) in clips.Index())
        {
            clip.Label(clips.ElementAtOrDefault(index - 1).Clip, clips.ElementAtOrDefault(index + 1).Clip).Write($"{stem}_events.tsv");
        }

        // The model is asked for by bed, and a patient who has left needs none.
        return (await FindAdmissionAsync(daemon, bed, stop)).Id != admissionId ? throw new StreamDetectException($"Bed {bed} took a new patient during the download.")
            : clips.Count == 0 ? throw new StreamDetectException($"No reviewed alarm of bed {bed} still has its clip.")
            : new(model, admissionId, sensitivity);
    }

    private static async Task<(string Id, string? Sensitivity)> FindAdmissionAsync(DaemonJson daemon, string bed, CancellationToken stop) =>
        (await daemon.GetAsync<BedList>("v1/beds", "list the beds", stop)).Beds?.FirstOrDefault(listed => listed.Name == bed) switch
        {
            null => throw new StreamDetectException($"There is no bed {bed}. `streamdetect bed list` names them."),
            { Admission: { } admission, Sensitivity: var named } => (admission.Id, string.IsNullOrEmpty(named) ? null : named),
            _ => throw new StreamDetectException($"Bed {bed} is vacant."),
        };

    private static async Task<List<Alarm>> ListReviewedAsync(DaemonJson daemon, string admissionId, CancellationToken stop)
    {
        var route = $"v1/alarms?admissionId={Uri.EscapeDataString(admissionId)}&kinds=ALARM_KIND_SEIZURE&verdicts={TrueAlarm}&verdicts=VERDICT_FALSE_ALARM";
        List<Alarm> alarms = [];
        var token = "";
        do
        {
            var page = await daemon.GetAsync<AlarmPage>($"{route}&pageToken={Uri.EscapeDataString(token)}", "list the alarms", stop);
            alarms.AddRange(page.Alarms ?? []);
            token = page.NextPageToken ?? "";
        }
        while (token.Length > 0);
        alarms.Reverse();
        return alarms;
    }

    private static async Task<ReviewedClip> SaveClipAsync(DaemonJson daemon, Alarm alarm, string path, CancellationToken stop)
    {
        var (route, doing) = ($"v1/clips/{Uri.EscapeDataString(alarm.Id)}", $"get the clip of alarm {alarm.Id}");

        // The file first: a clip may still be growing, and its marks must reach as far as its samples.
        await daemon.SaveAsync($"{route}/eeg.edf", path, doing, stop);
        var marks = await daemon.GetAsync<ClipMarks>(route, doing, stop);
        var eeg = Recording.Open(path);
        return new(alarm.Review.Verdict == TrueAlarm, alarm.Seizure.OnsetSeconds - marks.OnsetSeconds, marks.OnsetSeconds, marks.EndSeconds, eeg.Duration.TotalSeconds)
        {
            Filled = [.. eeg.StoredAnnotations.Where(note => note.Text is "BAD_ACQ_SKIP" or "Padding").Select(note => (note.OnsetSeconds, note.OnsetSeconds + note.DurationSeconds))],
        };
    }

    private sealed record BedList(Bed[]? Beds);

    private sealed record Bed(string Name, Admission? Admission, string? Sensitivity);

    private sealed record Admission(string Id);

    private sealed record AlarmPage(Alarm[]? Alarms, string? NextPageToken);

    private sealed record Alarm(string Id, Seizure Seizure, Review Review);

    private sealed record Seizure(double OnsetSeconds);

    private sealed record Review(string Verdict);

    private sealed record ClipMarks(double OnsetSeconds, double EndSeconds);

    private sealed record ModelDownload(byte[] File);
}
