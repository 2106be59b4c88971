using System.Runtime.InteropServices;
using System.Text;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Benchmarks;

/// <summary>Both sides open one file and read all of it into memory that they have used before: ours as floats, MNE as doubles.</summary>
internal sealed class EdfRace : IRace
{
    private const int Seconds = 3600;
    private const int RateHz = 256;

    private static readonly string[] Labels = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".Split(' ');

    public string Name => "edf";

    public IEnumerable<Lap> Run(Peers peers)
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            var path = Path.Combine(folder.FullName, "hour.edf");
            WriteNoise(path);
            var hour = new float[Seconds * RateHz * Labels.Length];
            var ours = CpuTime.MedianMs(() =>
            {
                using var source = Recording.Open(path).OpenEeg();
                if (source.Read(hour).Frames * source.Layout.Labels.Count != hour.Length)
                {
                    throw new StreamDetectException("The hour was not read whole.");
                }
            });
            return [new Lap("Read an hour of EDF, 19 channels", ours, peers.Time("MNE", Peers.Fastest("read"), "edf", "--file", path), Goal: 4)];
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    // The peer's own file, plain EDF, but with labels that name electrodes.
    private static void WriteNoise(string path)
    {
        var header = new StringBuilder($"{0,-8}{"X X X X",-80}{"Startdate X X X X",-80}01.01.2000.00.00{256 * (Labels.Length + 1),-8}{"",-44}{Seconds,-8}{1,-8}{Labels.Length,-4}");
        header.AppendJoin("", Labels.Select(label => $"EEG {label}".PadRight(16)));
        foreach (var (text, width) in new[] { ("", 80), ("uV", 8), ("-3200", 8), ("3200", 8), ("-32768", 8), ("32767", 8), ("", 80), ($"{RateHz}", 8), ("", 32) })
        {
            header.Insert(header.Length, text.PadRight(width), Labels.Length);
        }

        var random = new Random(0);
        short[] noise = [.. Enumerable.Range(0, Seconds * RateHz * Labels.Length).Select(_ => (short)random.Next(-999, 999))];
        using var file = File.Create(path);
        file.Write(Encoding.ASCII.GetBytes(header.ToString()));
        file.Write(MemoryMarshal.AsBytes(noise.AsSpan()));
    }
}
