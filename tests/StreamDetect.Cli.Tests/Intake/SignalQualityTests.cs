using StreamDetect.Recordings;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Intake;

public class SignalQualityTests
{
    private const string Cap = "Fp1 F7 T7 P7 O1 Fz Cz Pz Oz";

    private static readonly Dictionary<string, (string Labels, Func<string, double, double, double> Change, string Verdict)> Cases = new()
    {
        ["an offset of 300 mV"] = (Cap, (name, _, value) => value + (name.Length * 1e5), ""),
        ["a seizure of 4 mV"] = (Cap, (_, _, value) => value * 100, ""),
        ["a background of 2 microvolts in coarse steps"] = (Cap, (_, _, value) => Math.Round(value / 10) / 2, ""),
        ["mains of 50 mV on the reference"] = (Cap, (_, seconds, value) => value + (5e4 * Math.Sin(seconds * 50 * Math.Tau)), ""),
        ["a reference at zero"] = (Cap, (name, _, value) => name == "Cz" ? 0 : value, ""),
        ["a dead electrode that the montage does not read"] = (Cap, (name, _, value) => name == "Oz" ? double.NaN : value, ""),
        ["flat for 2 s"] = (Cap, (name, seconds, value) => name == "T7" && seconds > 8 ? 0 : value, ""),
        ["flat for 3.5 s"] = (Cap, (name, seconds, value) => name == "Cz" && seconds > 6.5 ? 0 : value, "Cz Flat"),
        ["mended 2.5 s ago"] = (Cap, (name, seconds, value) => name == "T7" && seconds < 7.5 ? 0 : value, ""),
        ["dead from the start"] = (Cap, (name, _, value) => name == "T7" ? 0 : value, "T7 Flat"),
        ["two at zero"] = (Cap, (name, _, value) => name is "Cz" or "Pz" ? 0 : value, "Cz Flat, Pz Flat"),
        ["hopping between the rails"] = (Cap, (name, _, value) => name == "F7" ? Math.Clamp(value * 1000, -3200, 3200) : value, "F7 Railed"),
        ["one non-number each second"] = (Cap, (name, seconds, value) => name == "O1" && seconds % 1 == 0 ? double.NaN : value, "O1 NotNumbers"),
        ["a flat pair"] = ("Fp1-F7 F7-T7 Fz-Cz", (name, _, value) => name == "Fz-Cz" ? 0 : value, "Fz-Cz Flat"),
        ["volts"] = (Cap, (_, _, value) => value / 1e6, "The signal is far too small for EEG: it is probably in volts, but declared as microvolts. The Unit setting (--unit for a file) corrects a unit."),
        ["millivolts"] = (Cap, (_, _, value) => value / 1e3, "The signal is too small for EEG: it is probably in millivolts, but declared as microvolts. The Unit setting (--unit for a file) corrects a unit."),
        ["microvolts declared as volts"] = (Cap, (_, _, value) => value * 1e6, "The signal is far too large for EEG: it is probably in microvolts, but declared as volts. The Unit setting (--unit for a file) corrects a unit."),
    };

    public static TheoryData<string> Signals => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Signals))]
    public void Ten_seconds_get_their_verdict_however_they_are_cut(string signal)
    {
        var (labels, change, verdict) = Cases[signal];
        var layout = new SignalLayout(labels.Split(' '), 200);
        var random = new Random(1);
        float[] frames = [.. Enumerable.Range(0, 2000).SelectMany(frame => layout.Labels.Select(name => (float)change(name, frame / 200.0, (random.NextDouble() - 0.5) * 40)))];

        Assert.All([1, 37, 2000], framesPerPush =>
        {
            var quality = new SignalQuality(layout, Derivation.Of(Montage.DoubleBanana, layout.Labels));
            frames.Chunk(framesPerPush * layout.Labels.Count).ToList().ForEach(chunk => quality.Push(chunk));
            Assert.Equal(verdict, Verdict(quality));
        });
    }

    [Fact]
    public void Judging_samples_and_stamps_allocates_nothing()
    {
        var layout = new SignalLayout(Cap.Split(' '), 200);
        var (quality, clock) = (new SignalQuality(layout, Derivation.Of(Montage.DoubleBanana, layout.Labels)), new SampleClock(200));
        float[] frames = [.. Enumerable.Range(0, 50 * layout.Labels.Count).Select(at => 20 * MathF.Sin(at))];
        double[] stamps = [.. Enumerable.Range(0, 200 * 120).Select(sample => sample / 200.0)];

        // The first minute warms up.
        long AllocatedIn(int minute)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var sample = minute * 200 * 60; sample < (minute + 1) * 200 * 60; sample += 50)
            {
                quality.Push(frames);
                clock.Take(stamps.AsSpan(sample, 50), 50, default, isLast: false);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AllocatedIn(0);
        Assert.Equal(0, AllocatedIn(1));
    }

    [Fact]
    public void Real_recordings_are_found_sound()
    {
        var (data, hours, files) = (Outside.Shared("data"), 0.0, 0);
        List<string> found = [];
        foreach (var path in RecordingFiles.FindRecordings(data).Where(path => !path.Contains("upenn-dog", StringComparison.Ordinal)))
        {
            using var source = Recording.Open(path).OpenEeg();
            var derivation = Derivation.Of(Montage.DoubleBanana, source.Layout.Labels, fillUpTo: 22);
            if (derivation.Channels.Count == 0)
            {
                continue;
            }

            var quality = new SignalQuality(source.Layout, derivation);
            var frames = new float[source.Layout.Labels.Count * 256];
            while (source.Read(frames).Frames is > 0 and var count)
            {
                quality.Push(frames.AsSpan(0, count * source.Layout.Labels.Count));
                found.AddRange(quality.WhyImplausible is null && quality.SoundChannels == derivation.Channels.Count ? [] : [$"{Path.GetRelativePath(data, path)}: {Verdict(quality)}"]);
            }

            (hours, files) = (hours + source.Duration!.Value.TotalHours, files + 1);
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"{files} recordings, {hours:0.0} h");
        Assert.True(files > 0 && found.Count == 0, string.Join('\n', found.CountBy(line => line)));
    }

    private static string Verdict(SignalQuality quality) => string.Join(", ", quality.Names
        .Select((name, index) => quality.FaultOf(index) is not ElectrodeFault.None and var fault ? $"{name} {fault}" : null).Append(quality.WhyImplausible).OfType<string>());
}
