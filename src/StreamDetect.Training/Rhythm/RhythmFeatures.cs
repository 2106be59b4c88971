using StreamDetect.Training.Onnx;

namespace StreamDetect.Training.Rhythm;

/// <summary>
/// Describes each channel of a 10 s window at 128 Hz: the shape of its spectrum, how steady and how rhythmic it is, and how it
/// differs from that channel's own last two minutes. All are ratios, so an amplifier's gain does not matter.
/// They exist as ONNX operators only: the trainer runs the very graph that the ward will.
/// </summary>
internal sealed class RhythmFeatures
{
    public const int Bands = 9;
    public const int HistoryCount = 2 * Bands;
    public const int Count = (4 * Bands) + (4 * PeakBands) + 7 + HistoryCount;

    /// <summary>Each band's background, and how many windows it rests on.</summary>
    public const int MemorySize = Bands + 1;

    private const int WindowSamples = 1280;
    private const int PeakBands = 5;

    // Frames of 2 s, every half second. Bins are half a hertz wide, from 1 to 24.5 Hz.
    private const int FrameSamples = 256;
    private const int FrameStep = 64;
    private const int Frames = 17;
    private const int FirstBin = 2;
    private const int Bins = 48;

    // The first or last 4 s of the window.
    private const int EdgeFrames = 5;

    private const float BackgroundWindows = 120;
    private const float WindowsToTrustBackground = 15;

    // In µV² a bin: a tenth of a microvolt in all. It keeps a dead channel finite. A higher one lets gain matter.
    private const float NoiseFloor = 0.0002f;

    private static readonly double[] BandEdgesHz = [1, 2, 3, 4.5, 6, 8, 10, 13, 17, 25];
    private static readonly double[] PeakBandEdgesHz = [1, 2.5, 4.5, 7.5, 13, 25];

    private readonly GraphBuilder graph;

    private RhythmFeatures(GraphBuilder graph) => this.graph = graph;

    /// <summary>Declares both inputs, and returns the features, [N, C, <see cref="Count"/>], and the next memory.</summary>
    public static (string Features, string NextMemory) Add(GraphBuilder graph) => new RhythmFeatures(graph).Build();

    private static double HertzOf(int bin) => (FirstBin + bin) / 2.0;

    private (string Features, string NextMemory) Build()
    {
        var eeg = graph.Input("eeg", "batch", "channels", 1, WindowSamples);
        var memory = graph.Input("memory", "batch", "channels", MemorySize);
        var power = Spectrogram(eeg);
        var bands = Op("Log", Op("MatMul", power, Grouping(BandEdgesHz)));
        string whole = Mean(bands, 2), early = Mean(Slice(bands, 2, 0, EdgeFrames), 2), late = Late(bands, EdgeFrames);
        var level = Mean(whole, 2, keep: true);
        var deviation = Op("Sub", bands, Mean(bands, 2, keep: true));
        var (background, trust, nextMemory) = Background(memory, early);
        string[] features =
        [
            Op("Sub", whole, level),
            Op("Sub", late, whole),
            Op("Sub", early, whole),
            Op("Sqrt", Mean(Square(deviation), 2)),
            .. Peaks(power),
            .. Waveform(Reshape(eeg, 10, WindowSamples / 10)),
            Op("Sub", level, Mean(level, 1, keep: true)),
            Op("Mul", Op("Sub", whole, background), trust),
            Op("Mul", Op("Sub", late, background), trust),
        ];
        return (graph.Node("Concat", features, ("axis", 2)), nextMemory);
    }

    /// <summary>[N, C, frames, bins], in µV².</summary>
    private string Spectrogram(string eeg)
    {
        var steps = Reshape(eeg, WindowSamples / FrameStep, FrameStep);
        var frames = graph.Node("Concat", [.. Enumerable.Range(0, FrameSamples / FrameStep).Select(first => Slice(steps, 2, first, first + Frames))], ("axis", 3));
        return Op("Add", Op("Add", Square(Op("MatMul", frames, Fourier(Math.Cos))), Square(Op("MatMul", frames, Fourier(Math.Sin)))), Constant(NoiseFloor));

        string Fourier(Func<double, double> wave) => Matrix(FrameSamples, Bins, (sample, bin) =>
            Math.Pow(Math.Sin(Math.PI * sample / FrameSamples), 2) * wave(Math.Tau * (FirstBin + bin) * sample / FrameSamples) / Math.Sqrt(FrameSamples * Bins));
    }

    /// <summary>Whether a peak stays at one frequency, and how much of each frame's power lies in few bins.</summary>
    private string[] Peaks(string power)
    {
        const int reach = 4;
        var neighbours = Matrix(Bins, Bins, (from, to) => Math.Abs(from - to) <= reach ? 1.0 / (Math.Min(to + reach, Bins - 1) - Math.Max(to - reach, 0) + 1) : 0);
        var prominence = Op("Div", power, Op("MatMul", power, neighbours));
        var peakBands = Grouping(PeakBandEdgesHz);
        var share = Op("Div", power, Op("MatMul", power, Matrix(Bins, 1, (_, _) => 1)));
        var concentration = Op("Sqrt", Op("MatMul", Square(share), peakBands));
        return
        [
            .. new[] { Mean(prominence, 2), Late(prominence, EdgeFrames + 2) }.Select(mean => Op("Log", Op("MatMul", Square(Square(mean)), peakBands))),
            Op("Sqrt", Mean(concentration, 2)),
            Op("Sqrt", Late(concentration, EdgeFrames)),
        ];
    }

    /// <summary>Of the signal and of its slope: how peaked it is over the window and within its seconds, and how lopsided.</summary>
    private IEnumerable<string> Waveform(string seconds)
    {
        const int samples = WindowSamples / 10;
        foreach (var signal in new[] { seconds, Op("Sub", Slice(seconds, 3, 1, samples), Slice(seconds, 3, 0, samples - 1)) })
        {
            var squares = Square(signal);
            string size = Op("Add", Mean(Op("Abs", signal), 3), Constant(MathF.Sqrt(NoiseFloor))), energy = Op("Add", Mean(squares, 3), Constant(NoiseFloor));
            yield return Op("Log", Op("Div", Mean(energy, 2, keep: true), Square(Mean(size, 2, keep: true))));
            yield return Mean(Op("Log", Op("Div", energy, Square(size))), 2, keep: true);
            yield return Op("Abs", Mean(Op("Div", Mean(Op("Mul", squares, signal), 3), Op("Mul", energy, Op("Sqrt", energy))), 2, keep: true));
        }
    }

    /// <summary>A running mean of the windows' oldest seconds. It counts for nothing at first, so a patient who is already seizing is judged without it.</summary>
    private (string Background, string Trust, string NextMemory) Background(string memory, string early)
    {
        string before = Slice(memory, 2, 0, Bands), seen = Slice(memory, 2, Bands, MemorySize);
        var count = Op("Min", Op("Add", seen, Constant(1)), Constant(BackgroundWindows));
        var background = Op("Add", before, Op("Div", Op("Sub", early, before), count));
        return (background, Op("Min", Op("Div", seen, Constant(WindowsToTrustBackground)), Constant(1)), graph.Node("Concat", [background, count], ("axis", 2)));
    }

    private string Grouping(double[] edgesHz) => Matrix(Bins, edgesHz.Length - 1, (bin, band) => HertzOf(bin) >= edgesHz[band] && HertzOf(bin) < edgesHz[band + 1] ? 1 : 0);

    private string Matrix(int rows, int columns, Func<int, int, double> value) =>
        graph.Floats([.. Enumerable.Range(0, rows * columns).Select(at => (float)value(at / columns, at % columns))], rows, columns);

    private string Late(string perFrame, int frames) => Mean(Slice(perFrame, 2, Frames - frames, Frames), 2);

    private string Op(string name, params string[] inputs) => graph.Node(name, inputs);

    private string Square(string value) => Op("Mul", value, value);

    private string Constant(float value) => graph.Floats([value]);

    private string Mean(string value, int axis, bool keep = false) => graph.Node("ReduceMean", [value], ("axes", new[] { axis }), ("keepdims", keep ? 1 : 0));

    private string Slice(string value, int axis, int from, int to) => Op("Slice", value, graph.Int64s([from]), graph.Int64s([to]), graph.Int64s([axis]));

    private string Reshape(string value, int rows, int columns) => Op("Reshape", value, graph.Int64s([0, 0, rows, columns]));
}
