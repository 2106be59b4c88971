using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Files;

internal static class InspectCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A recording, an events file or a model." };
        var (json, stream) = (CommonOptions.Json(), CommonOptions.Stream());
        var command = new Command("inspect", "Show a model's card, or how a recording or an events file is read.") { file, json, stream };
        command.SetAction(call =>
        {
            var path = call.GetRequiredValue(file);
            switch (Recording.IsRecording(path) ? "" : Path.GetExtension(path).ToUpperInvariant())
            {
                case ".ONNX":
                    Console.WriteLine(ModelFile.ReadCard(path).ToJson());
                    break;
                case not "" when LabelFile.HasLabelName(path):
                    LabelReport.Show(path, call.GetValue(json));
                    break;
                default:
                    ShowRecording(Recording.Open(path, call.GetValue(stream)).With(call.GetChannelMap()), call.GetValue(json));
                    break;
            }
        });
        return command.WithChannelOptions();
    }

    private static void ShowRecording(Recording recording, bool asJson)
    {
        var means = Terminal.WithProgress("Reading", progress => recording.MeanMicrovolts(progress));
        Report.Warnings(recording.WhyNoStream is { } why ? [.. recording.Warnings, $"{recording.Path}: {why}"] : recording.Warnings);
        if (asJson)
        {
            Report.Json(new
            {
                recording.Format,
                recording.Start,
                segments = recording.Segments.Select(segment => new { onset = segment.OnsetSeconds, duration = segment.DurationSeconds }),
                channels = recording.Channels.Zip(means, (channel, meanMicrovolts) => new { channel.Label, channel.Electrode, channel.RateHz, channel.Samples, meanMicrovolts }),
                annotations = recording.StoredAnnotations.Select(ToJson),
                streams = recording.Streams,
            });
            return;
        }

        if (recording.Streams.Count > 0)
        {
            Report.Table(
                ["Stream", "Type", "Channels", "Rate (Hz)", "Samples", "--stream"],
                recording.Streams.Select(one => (string[])[one.Name, one.Type, $"{one.Channels}", $"{one.RateHz:0.###}", $"{one.Samples}", one.Choice ?? "-"]));
            if (recording.WhyNoStream is not null)
            {
                return;
            }

            Report.Line("");
        }

        var start = recording.Start is { } known ? $"{known:yyyy-MM-dd HH:mm:ss.FFF}" : "unknown";
        Report.Line($"{recording.Format}, {recording.Duration.TotalSeconds:0.###} s in {Report.Count(recording.Segments.Count, "segment")}, start {start}");
        Report.Line("");
        Report.Table(
            ["Label", "Electrode", "EEG", "Rate (Hz)", "Samples", "Unit", "Mean (uV)"],
            recording.Channels.Select((channel, i) => (string[])
            [
                channel.Label, channel.Electrode ?? "-", recording.EegChannels.Contains(i) ? "yes" : "no", $"{channel.RateHz:0.###}", $"{channel.Samples}",
                channel.Unit, means[i] is { } mean ? $"{mean:0.00}" : "-",
            ]));
        if (recording.Annotations.Count > 0)
        {
            Report.Line("");
            ShowAnnotations(recording.Annotations);
        }
    }

    private static void ShowAnnotations(IEnumerable<Annotation> annotations) => Report.Table(
        ["Onset (s)", "Duration (s)", "Text"],
        annotations.Select(note => (string[])[$"{note.OnsetSeconds:0.###}", $"{note.DurationSeconds:0.###}", note.Text]));

    private static object ToJson(Annotation note) => new { onset = note.OnsetSeconds, duration = note.DurationSeconds, note.Text, note.Type };
}
