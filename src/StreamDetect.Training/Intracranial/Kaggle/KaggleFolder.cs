using System.Globalization;
using System.Text.RegularExpressions;
using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Intracranial.Kaggle;

/// <summary>One subject's clips, such as Dog_1/Dog_1_ictal_segment_1.mat, as labelled recordings. Test clips have no labels and are not read.</summary>
internal static partial class KaggleFolder
{
    private const string DatasetName = "upenn-mayo";

    /// <summary>Each folder's clips, or its ordinary recordings if it has none.</summary>
    public static List<LabelledRecording> FindClipsOrRecordings(IEnumerable<string> folders, BadFiles? bad, ChannelMap map) =>
        [.. folders.SelectMany(folder => Find(folder, bad, map) ?? LabelledRecording.FindAll([folder], bad, map)).DistinctBy(recording => Path.GetFullPath(recording.Name))];

    /// <summary>Each seizure is a recording. The files do not say when the interictal clips were taken, so an equal block of them goes before each.</summary>
    /// <returns>Null if the folder holds no such clips.</returns>
    private static List<LabelledRecording>? Find(string folder, BadFiles? bad, ChannelMap map)
    {
        var files = (Directory.Exists(folder) ? Directory.GetFiles(folder, "*.mat", new EnumerationOptions { RecurseSubdirectories = true }) : [])
            .Select(path => (Path: path, Name: ClipName().Match(Path.GetFileName(path))))
            .Where(file => file.Name.Success)
            .OrderBy(file => int.Parse(file.Name.Groups["number"].ValueSpan, CultureInfo.InvariantCulture))
            .ToArray();
        string[] subjects = [.. files.Select(file => file.Name.Groups["subject"].Value).Distinct().Order(StringComparer.Ordinal)];
        if (subjects is not [var subject])
        {
            return subjects is [] ? null : throw new StreamDetectException($"{folder}: this holds the clips of {string.Join(", ", subjects)}. Give the folder of one.");
        }

        if (files.GroupBy(file => file.Name.Value).FirstOrDefault(copies => copies.Count() > 1) is { } repeated)
        {
            throw new StreamDetectException($"{folder}: {repeated.Key} is here twice, so a model could be tested on a clip that it learnt.");
        }

        SignalLayout? layout = null;
        var clips = BadFiles.Skip(bad, files, file => (file.Path, Latency: ReadLatency(file.Path, isIctal: !file.Name.Groups["inter"].Success))).ToLookup(clip => clip.Latency is not null);
        var seizures = SplitSeizures(clips[true].Select(clip => (clip.Path, Math.Round(clip.Latency!.Value))));
        string[] calm = [.. clips[false].Select(clip => clip.Path)];
        if (seizures.Count == 0 || calm.Length == 0)
        {
            throw new StreamDetectException($"{folder}: ictal and interictal clips are both needed, and {clips[true].Count()} and {calm.Length} can be read.");
        }

        var blocks = calm.Index().ToLookup(clip => clip.Index * seizures.Count / calm.Length, clip => clip.Item);
        return [.. seizures.SelectMany((seizure, index) => Join([.. blocks[index].Select((path, second) => (path, (double)second))], false).Concat(Join(seizure, true)))];

        double? ReadLatency(string path, bool isIctal)
        {
            var clip = KaggleClip.Read(path, map);
            return !clip.Fits(layout ??= clip.Layout) ? throw new StreamDetectException($"{path}: its channels or rate differ from those of the first clip.")
                : isIctal ? clip.LatencySeconds ?? throw new StreamDetectException($"{path}: an ictal clip needs 'latency', the seconds since its seizure's onset.")
                : null;
        }

        LabelledRecording[] Join(List<(string Path, double Second)> run, bool isSeizure)
        {
            if (run is not [var first, ..])
            {
                return [];
            }

            var seconds = run[^1].Second + 1;
            var events = new EventsFile(isSeizure ? [new RecordingEvent(0, seconds, RecordingEvent.Seizure)] : [], seconds);
            return [new LabelledRecording(first.Path, DatasetName, subject, events, () => new JoinedClips(run, layout!, map))];
        }
    }

    // A latency that does not rise begins a new seizure, even if its first clip is missing.
    private static List<List<(string Path, double Second)>> SplitSeizures(IEnumerable<(string Path, double Second)> ictal)
    {
        List<List<(string Path, double Second)>> seizures = [];
        foreach (var clip in ictal)
        {
            if (seizures.Count == 0 || clip.Second <= seizures[^1][^1].Second)
            {
                seizures.Add([]);
            }

            seizures[^1].Add(clip);
        }

        return seizures;
    }

    [GeneratedRegex(@"^(?<subject>.+)_(?<inter>inter)?ictal_segment_(?<number>[0-9]{1,9})\.mat$")]
    private static partial Regex ClipName();
}
