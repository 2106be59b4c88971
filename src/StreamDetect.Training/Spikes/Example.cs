namespace StreamDetect.Training.Spikes;

/// <summary>A place to cut a window: a marked discharge, or background.</summary>
internal sealed record Example(SpikeRecording Recording, int CentreSample, bool IsDischarge)
{
    public static Example[] Discharges(IEnumerable<SpikeRecording> recordings) =>
        [.. recordings.SelectMany(recording => recording.Marks.Select(mark => new Example(recording, mark, IsDischarge: true)))];

    public static string[] DatasetsOf(IEnumerable<Example> examples) => [.. examples.Select(example => example.Recording.Dataset)];

    /// <summary>One for each window's length of signal that holds any background, the pauses between discharges included.</summary>
    public static Example[] Backgrounds(IEnumerable<SpikeRecording> recordings) =>
    [
        .. from recording in recordings
           from tile in Enumerable.Range(0, recording.Samples / SpikeSettings.WindowSamples)
           from centre in Enumerable.Range(1, 7)
               .Select(eighth => (tile * SpikeSettings.WindowSamples) + (eighth * SpikeSettings.WindowSamples / 8))
               .Where(recording.IsBackground)
               .Take(1)
           select new Example(recording, centre, IsDischarge: false),
    ];
}
