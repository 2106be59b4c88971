using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Intracranial;

/// <summary>One patient's clips in order of time: all of them, or a fair sample of each class that has too many.</summary>
/// <param name="Input">The windows that they are.</param>
/// <param name="Clips">Both interictal and seizure clips.</param>
/// <param name="Seizures">How many seizures have clips, which is the number of folds.</param>
internal sealed record ClipSet(ModelInput Input, IReadOnlyList<Clip> Clips, int Seizures)
{
    private const int MostOfEachClass = 3000;
    private const double HighestRateHz = 500;

    // The contest's rule, which makes 16 clips early. Labels are written to two decimals.
    private const double LastEarlySecond = 15.01;

    public static ClipSet Read(IReadOnlyList<LabelledRecording> recordings, int seed, CancellationToken cancellation)
    {
        var input = InputOf(recordings);
        var random = new Random(seed);
        var kept = Enum.GetValues<ClipClass>().ToDictionary(kind => kind, _ => new Reservoir<Found>(MostOfEachClass));
        foreach (var (index, recording) in recordings.Index())
        {
            using var source = recording.Open();
            foreach (var (start, samples) in ClipCutter.Cut(source, input))
            {
                cancellation.ThrowIfCancellationRequested();
                if (Epoch.KindOf(recording.Events, start, start + TimeSpan.FromSeconds(1)) is { } label)
                {
                    var middle = start.TotalSeconds + 0.5;
                    double? onset = label == EpochKind.Seizure ? recording.Events.Seizures.Where(row => row.EndSeconds > middle).Min(row => row.OnsetSeconds) : null;
                    var kind = onset is null ? ClipClass.Interictal : start.TotalSeconds - onset <= LastEarlySecond ? ClipClass.Early : ClipClass.Later;
                    kept[kind].Offer(random.NextDouble(), () => new Found(samples, kind, index, start, onset));
                }
            }
        }

        var found = kept.Values.SelectMany(sample => sample.Items).OrderBy(clip => (clip.Recording, clip.Start)).ToLookup(clip => clip.Class != ClipClass.Interictal);
        var seizures = found[true].GroupBy(clip => (clip.Recording, clip.Onset)).ToArray();
        var calm = found[false].ToArray();
        if (seizures.Length == 0 || calm.Length < seizures.Length)
        {
            throw new StreamDetectException(
                $"The CNN needs a seizure, and an interictal second for each. The data has {seizures.Length} and {calm.Length}. "
                + "A second counts only if no channel is flat or missing in it: leave a dead channel out with --channels.");
        }

        return new ClipSet(
            input,
            [
                .. calm.Select((clip, index) => new Clip(clip.Samples, clip.Class, index * seizures.Length / calm.Length)),
                .. seizures.SelectMany((seizure, fold) => seizure.Select(clip => new Clip(clip.Samples, clip.Class, fold))),
            ],
            seizures.Length);
    }

    /// <summary>The stored channels that every recording has, unfiltered: a filter would carry one clip into the next.</summary>
    private static ModelInput InputOf(IReadOnlyList<LabelledRecording> recordings)
    {
        List<string>? labels = null;
        var rateHz = HighestRateHz;
        foreach (var recording in recordings)
        {
            using var source = recording.Open();
            labels ??= [.. source.Layout.Labels.Distinct(StringComparer.OrdinalIgnoreCase)];
            var missing = Derivation.Of(Montage.Parse(MontageOf(labels)), source.Layout.Labels).MissingChannels;
            labels.RemoveAll(label => missing.Contains(label.Trim()));
            if ((labels.Count == 0 ? "it shares no channel with the recordings before it" : source.Layout.WhyRateIsUnusable()) is { } reason)
            {
                throw new StreamDetectException($"{recording.Name}: {reason}.");
            }

            if (missing.Count > 0)
            {
                Terminal.Warn($"{recording.Name}: there is no {string.Join(", ", missing)}, so the CNN does without.");
            }

            rateHz = Math.Min(rateHz, Math.Round(source.Layout.RateHz));
        }

        return new ModelInput
        {
            Montage = MontageOf(labels ?? throw new StreamDetectException("The CNN needs a recording to learn from.")),
            Channels = ChannelMode.Fixed,
            RateHz = rateHz,
            Band = new Band(null, null, 1, []),
            WindowSeconds = 1,
            HopSeconds = 1,
            Scaling = InputScaling.Microvolts,
        };
    }

    private static string MontageOf(List<string> labels) => labels.Find(label => label.Contains(',', StringComparison.Ordinal)) is { } odd
        ? throw new StreamDetectException($"A card cannot list the channel '{odd}', because of its comma. Name the channels in order with --channels.")
        : $"stored: {string.Join(", ", labels)}";

    private sealed record Found(float[] Samples, ClipClass Class, int Recording, TimeSpan Start, double? Onset);
}
