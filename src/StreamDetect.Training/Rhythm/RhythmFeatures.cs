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

    private const int OwnCount = Count - HistoryCount;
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
        var means = FrameMeans(bands, .., ..EdgeFrames, ^EdgeFrames..);
        var whole = Slice(means, 2, 0, 1);
        var level = Mean(whole, 3);
        string[] parts =
        [
            Op("Sub", whole, level),
            Row(Op("Sub", Gather(means, [2, 1]), whole)),
            Op("Sqrt", FrameMeans(Square(Op("Sub", bands, whole)), Range.All)),
            .. Peaks(power),
            Waveform(Reshape(eeg, 10, WindowSamples / 10)),
            Op("Sub", level, Mean(level, 1)),
            Row(means),
        ];

        // The memory meets the window in this one value alone, so a file's windows can be described side by side.
        var described = graph.Node("Concat", parts, ("axis", 3));
        graph.Declare(described, "batch", "channels", 1, OwnCount + (3 * Bands));
        return WithHistory(Op("Reshape", described, graph.Int64s([0, 0, -1])), memory);
    }

    /// <summary>[N, C, frames, bins], in µV².</summary>
    /// <remarks>About a frame's middle the cosines are even and the sines odd, so folding it there halves the products. The taper's first sample is zero.</remarks>
    private string Spectrogram(string eeg)
    {
        const int half = FrameSamples / 2, steps = WindowSamples / FrameStep;

        // Cut first, since WebGPU's Slice errs when it steps backwards over part of an axis.
        var cut = Slice(eeg, 3, 1, WindowSamples - FrameStep + 1);
        var backwards = Op("Slice", cut, graph.Int64s([-1]), graph.Int64s([long.MinValue]), graph.Int64s([3]), graph.Int64s([-1]));
        string after = Halves(Reshape(eeg, steps, FrameStep), frame => frame + 2), before = Halves(Reshape(backwards, steps - 1, FrameStep), frame => Frames - frame);
        string real = Op("MatMul", Op("Add", after, before), Fourier(Math.Cos)), imaginary = Op("MatMul", Op("Sub", after, before), Fourier(Math.Sin));
        return Op("Add", Op("Add", Square(real), Square(imaginary)), Constant(NoiseFloor));

        string Halves(string bySteps, Func<int, int> firstStep) =>
            Reshape(Gather(bySteps, [.. Enumerable.Range(0, Frames).SelectMany(frame => new long[] { firstStep(frame), firstStep(frame) + 1 })]), Frames, half);

        // The middle sample is in both halves.
        string Fourier(Func<double, double> wave) => Matrix(half, Bins, (offset, bin) =>
            (offset == 0 ? 0.5 : 1) * Math.Pow(Math.Cos(Math.PI * offset / FrameSamples), 2) * wave(Math.Tau * (FirstBin + bin) * offset / FrameSamples) / Math.Sqrt(FrameSamples * Bins));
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
            Row(Op("Log", Op("MatMul", Square(Square(FrameMeans(prominence, .., ^(EdgeFrames + 2)..))), peakBands))),
            Row(Op("Sqrt", FrameMeans(concentration, .., ^EdgeFrames..))),
        ];
    }

    /// <summary>Of the signal and of its slope: how peaked it is over the window and within its seconds, and how lopsided.</summary>
    private string Waveform(string seconds)
    {
        const int samples = WindowSamples / 10;
        string[] signals = [seconds, Op("Sub", Slice(seconds, 3, 1, samples), Slice(seconds, 3, 0, samples - 1))];
        string[] squares = [.. signals.Select(Square)];
        var size = Op("Add", EachSecond(signals.Select(signal => Op("Abs", signal))), Constant(MathF.Sqrt(NoiseFloor)));
        var energy = Op("Add", EachSecond(squares), Constant(NoiseFloor));
        var cubes = EachSecond(squares.Zip(signals, (square, signal) => Op("Mul", square, signal)));
        string[] measures =
        [
            Op("Log", Op("Div", Mean(energy, 3), Square(Mean(size, 3)))),
            Mean(Op("Log", Op("Div", energy, Square(size))), 3),
            Op("Abs", Mean(Op("Div", cubes, Op("Mul", energy, Op("Sqrt", energy))), 3)),
        ];
        return Row(graph.Node("Concat", measures, ("axis", 3)));

        // [N, C, signals, seconds]
        string EachSecond(IEnumerable<string> values) => graph.Node("Concat", [.. values.Select(value => Row(Mean(value, 3)))], ("axis", 2));
    }

    private (string Features, string NextMemory) WithHistory(string described, string memory)
    {
        string whole = Levels(0), early = Levels(1), late = Levels(2);
        var (background, trust, nextMemory) = Background(memory, early);
        string[] features = [Slice(described, 2, 0, OwnCount), .. new[] { whole, late }.Select(now => Op("Mul", Op("Sub", now, background), trust))];
        return (graph.Node("Concat", features, ("axis", 2)), nextMemory);

        string Levels(int part) => Slice(described, 2, OwnCount + (part * Bands), OwnCount + ((part + 1) * Bands));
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

    /// <summary>[N, C, stretches, size]: the mean over each stretch of frames. One product is quicker than a slice and a mean for each.</summary>
    private string FrameMeans(string perFrame, params Range[] stretches) => Op("MatMul", Matrix(stretches.Length, Frames, (stretch, frame) =>
        stretches[stretch].GetOffsetAndLength(Frames) is var (first, count) && frame >= first && frame < first + count ? 1.0 / count : 0), perFrame);

    private string Op(string name, params string[] inputs) => graph.Node(name, inputs);

    private string Square(string value) => Op("Mul", value, value);

    private string Constant(float value) => graph.Floats([value]);

    private string Mean(string value, int axis) => graph.Node("ReduceMean", [value], ("axes", new[] { axis }));

    private string Gather(string value, long[] rows) => graph.Node("Gather", [value, graph.Int64s(rows)], ("axis", 2));

    private string Row(string value) => Reshape(value, 1, -1);

    private string Slice(string value, int axis, int from, int to) => Op("Slice", value, graph.Int64s([from]), graph.Int64s([to]), graph.Int64s([axis]));

    private string Reshape(string value, int rows, int columns) => Op("Reshape", value, graph.Int64s([0, 0, rows, columns]));
}
