using System.Runtime.InteropServices;
using System.Text.Json;

namespace StreamDetect.Cli.Tests.Clips;

internal sealed record MneNote(double Onset, double Duration, string Text);

/// <summary>An EDF file as MNE reads it. A warning from MNE fails the test.</summary>
internal sealed record Mne(string[] Labels, double RateHz, DateTimeOffset Start, MneNote[] Notes)
{
    private const string Python = "/usr/bin/python3";
    private const string Script = """
        import json, sys, warnings, mne
        warnings.simplefilter('error', RuntimeWarning)
        for path in sys.argv[1:]:
            raw = mne.io.read_raw_edf(path, preload=True, verbose='warning')
            (raw.get_data().T * 1e6).astype('<f4').tofile(path + '.f32')
            notes = [dict(onset=a['onset'], duration=a['duration'], text=a['description']) for a in raw.annotations]
            print(json.dumps(dict(labels=raw.ch_names, rateHz=raw.info['sfreq'], start=raw.info['meas_date'].isoformat(), notes=notes)))
        """;

    private const string AnnotationsScript = """
        import json, sys, warnings, mne
        warnings.simplefilter('error', RuntimeWarning)
        print(json.dumps([dict(onset=a['onset'], duration=a['duration'], text=a['description']) for a in mne.read_annotations(sys.argv[1])]))
        """;

    /// <summary>In microvolts.</summary>
    public float[] Frames { get; private init; } = [];

    public static async Task<Mne[]> ReadAsync(params string[] paths)
    {
        var run = await RunAsync(Script, paths);
        return [.. paths.Zip(run.Output.Split('\n'), (path, line) => JsonSerializer.Deserialize<Mne>(line, JsonSerializerOptions.Web)! with
        {
            Frames = MemoryMarshal.Cast<byte, float>(File.ReadAllBytes($"{path}.f32").AsSpan()).ToArray(),
        })];
    }

    public static async Task<MneNote[]> ReadAnnotationsAsync(string path) =>
        JsonSerializer.Deserialize<MneNote[]>((await RunAsync(AnnotationsScript, path)).Output, JsonSerializerOptions.Web)!;

    public MneNote Note(string text) => Assert.Single(Notes, note => note.Text == text);

    private static async Task<Outcome> RunAsync(string script, params string[] paths)
    {
        Outside.Require(File.Exists(Python) && (await ChildProcess.RunAsync(Python, "-c", "import importlib.util as u; exit(not u.find_spec('mne'))")).ExitCode == 0, "python3-mne is absent");
        var run = await ChildProcess.RunAsync(Python, ["-c", script, .. paths]);
        Assert.True(run.ExitCode == 0, run.Error);
        return run;
    }
}
