using System.Text;
using StreamDetect.Recordings.Reading;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Tests;

public sealed class EdfFuzzTests : IDisposable
{
    private static readonly int[] FileFieldWidths = [8, 80, 80, 8, 8, 8, 44, 8, 8, 4];
    private static readonly int[] SignalFieldWidths = [16, 80, 8, 8, 8, 8, 8, 80, 8, 32];
    private static readonly string[] TalWords = ["\u0014", "\u0015", "\0", "+", "-", "+1\u0014", "+2\u00151\u0014a\u0014\0", "e9", "."];
    private static readonly string[] FieldWords =
    [
        "EDF+C", "EDF+D", "BDF+D", "EDF Annotations", "Status", "Fp1", "Fp1-F7", "C1", "V", "nV", "\u0083\u00caV", "29.02.yy", "31.12.84", "Startdate 01-JAN-1000", "\u00ffBIOSEMI",
    ];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public Task A_damaged_file_is_refused_by_name_or_read_to_a_consistent_end()
    {
        var (path, seeds) = (folder.PathOf("damaged.edf"), Seeds());
        return Fuzz.RunAsync(2000, mutator =>
        {
            var bytes = Damage(mutator, mutator.Pick(seeds));

            // A new file each time, since some file systems flush one that is emptied and written again.
            File.Delete(path);
            File.WriteAllBytes(path, bytes);
            var recording = Fuzz.Parse<Recording, StreamDetectException>((1 << 20) + (128 * bytes.Length), () => Recording.Open(path));
            if (recording is null)
            {
                Assert.StartsWith($"{path}: ", Sources.Refusal(() => Recording.Open(path)), StringComparison.Ordinal);
                return false;
            }

            AssertConsistent(recording, bytes.Length);
            var rates = recording.Channels.DistinctBy(channel => channel.RateHz).Count();
            Assert.All(Fuzz.Within((1 + rates) << 19, () => recording.MeanMicrovolts()), mean => Assert.True(double.IsFinite(mean ?? 0)));
            if (recording.EegChannels.Count > 0)
            {
                ReadToEnd(recording, 1 + mutator.Below(300));
            }

            return true;
        });
    }

    private static void AssertConsistent(Recording recording, int fileBytes)
    {
        Assert.InRange(recording.Duration.TotalSeconds, 0, Recording.LongestSeconds);
        Assert.InRange(recording.Start?.Year ?? 2000, 990, 3010);
        Assert.InRange(recording.Channels.Sum(channel => channel.Samples), 0, fileBytes / 2);
        Assert.All(recording.Segments.Zip(recording.Segments.Skip(1)), pair => Assert.True(pair.First.EndSeconds <= pair.Second.OnsetSeconds));
        Assert.All(recording.Annotations, note => Assert.True(double.IsFinite(note.OnsetSeconds + note.DurationSeconds) && note is { DurationSeconds: >= 0, Text.Length: > 0 }));
        var seconds = recording.Segments.Sum(segment => segment.DurationSeconds);
        foreach (var channel in recording.Channels)
        {
            Assert.InRange(channel.RateHz, 0, RecordingLimits.HighestRateHz);

            // A rate is rounded to nine decimals.
            Assert.Equal(channel.Samples, channel.RateHz * seconds, 1e-6 + (1e-9 * seconds));
        }
    }

    private static void ReadToEnd(Recording recording, int framesPerRead)
    {
        using var source = recording.OpenEeg();
        var buffer = new float[framesPerRead * source.Layout.Labels.Count];
        var (frames, gaps, last) = (0L, 0, TimeSpan.Zero);
        while (source.Read(buffer) is { Frames: > 0 } block)
        {
            Assert.True(Array.TrueForAll(buffer, float.IsFinite));
            Assert.InRange(block.Start, last, recording.Duration);
            (frames, gaps, last) = (frames + block.Frames, gaps + (block.FollowsGap ? 1 : 0), block.Start);
        }

        Assert.Equal((recording.Channels[recording.EegChannels[0]].Samples, Math.Max(0, recording.Segments.Count - 1)), (frames, gaps));
    }

    private static byte[] Damage(Mutator mutator, byte[] sound)
    {
        byte[] bytes = [.. sound];
        var signals = int.Parse(sound.AsSpan(252, 4), provider: null);
        for (var left = mutator.Pick(1, 1, 2, 3, 6); left > 0; left--)
        {
            var field = mutator.Below(FileFieldWidths.Length);
            var kind = mutator.Below(4);
            var (at, width) = kind switch
            {
                0 => (FileFieldWidths[..field].Sum(), FileFieldWidths[field]),
                1 => (236 + (8 * mutator.Below(2)), 8),
                2 => (256 + (signals * SignalFieldWidths[..field].Sum()) + (mutator.Below(signals) * SignalFieldWidths[field]), SignalFieldWidths[field]),
                _ => (mutator.Pick(TalStarts(sound)), 24),
            };
            var place = bytes.AsSpan(at, Math.Min(width, bytes.Length - at));
            var damaged = kind == 3 ? mutator.Mutate(place.TrimEnd((byte)0), TalWords)
                : mutator.Below(4) == 0 ? mutator.Mutate(place)
                : Encoding.Latin1.GetBytes(mutator.Below(3) == 0 ? mutator.Pick(FieldWords) : mutator.Number());
            place.Fill(kind == 3 ? (byte)0 : (byte)' ');
            damaged.AsSpan(0, Math.Min(damaged.Length, place.Length)).CopyTo(place);
        }

        return mutator.Below(8) == 0 ? mutator.Mutate(bytes) : bytes;
    }

    private static int[] TalStarts(byte[] sound) => [.. Enumerable.Range(256, sound.Length - 257).Where(at => sound[at] == '+' && char.IsAsciiDigit((char)sound[at + 1]))];

    private byte[][] Seeds()
    {
        var path = folder.PathOf("seed.edf");
        var gapped = new EdfBytes { Reserved = "EDF+D", Records = ["+0.5||#+1~2|Anfall|#", "+1.45||#", "+2.4||+3|run on|#", "+9||#"] };
        using (var source = gapped.Open(folder).OpenEeg())
        {
            EdfWriter.Write(path, source, new DateTime(2031, 2, 3, 4, 5, 6, 250), [new Annotation(1, 2, "发作")]);
        }

        // Twelve 16-bit samples take the room of eight 24-bit ones.
        var bdf = (gapped with { Reserved = "BDF+D", Labels = ["Fp1", "Status"], SamplesPerRecord = [12, 12], AnnotationSamples = 48 }).ToBytes();
        Encoding.Latin1.GetBytes("\u00ffBIOSEMI").CopyTo(bdf, 0);
        "8       8       32      "u8.CopyTo(bdf.AsSpan(256 + (3 * SignalFieldWidths[..8].Sum())));
        byte[][] seeds = [File.ReadAllBytes(path), gapped.ToBytes(), bdf, new EdfBytes { Labels = ["Fp1", "Fp1", "Cz", "ECG"], SamplesPerRecord = [4, 4, 8, 1] }.ToBytes()];
        foreach (var seed in seeds)
        {
            File.WriteAllBytes(path, seed);
            Assert.InRange(Recording.Open(path).Duration.TotalSeconds, 3, 10);
        }

        return seeds;
    }
}
