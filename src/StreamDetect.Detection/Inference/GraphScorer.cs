using Microsoft.ML.OnnxRuntime;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>
/// Runs an ONNX graph on the CPU: [N, C, 1, T] or [N, C, T] in, scores out. A second input is its memory, which its second output replaces.
/// Rows lie along N, except for a model that takes its channels together: there they lie along C.
/// </summary>
public sealed class GraphScorer : IWindowScorer, IDisposable
{
    private readonly InferenceSession session;
    private readonly RunOptions runOptions;
    private readonly string[] inputNames;
    private readonly string[] outputNames;
    private readonly long[] windowShape;
    private readonly int rowAxis;
    private readonly int rowLength;
    private readonly BoundRunPool runs;

    public GraphScorer(byte[] model, ModelInput input)
    {
        session = OnnxSessions.Open(model, InferenceProvider.Cpu);
        runOptions = new RunOptions { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        runs = new BoundRunPool(Bind);
        try
        {
            inputNames = [.. session.InputNames];
            outputNames = [.. session.OutputNames.Take(inputNames.Length)];
            if (inputNames.Length is not (1 or 2) || outputNames.Count(name => session.OutputMetadata[name].ElementType == typeof(float)) != inputNames.Length)
            {
                throw new StreamDetectException("the graph must take windows and give scores, as floats, and may take and give a memory besides");
            }

            rowAxis = input.Channels == ChannelMode.Together ? 1 : 0;
            windowShape = ReadWindowShape(input);
            rowLength = input.CountGraphChannels() * input.WindowSamples;
            MemorySize = inputNames.Length == 1 ? 0 : ReadMemorySize();

            using var probe = runs.Borrow(1);
            Run(probe.Run, new float[rowLength], null);
            Steps = probe.Run.Output(0).Length;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Steps { get; }

    public int MemorySize { get; }

    public void Score(float[] windows, int rows, Span<float> scores, float[]? memory = null)
    {
        using var loan = runs.Borrow(rows);
        Run(loan.Run, windows.AsSpan(0, rows * rowLength), memory);
        Take(loan.Run.Output(0), rows * Steps, scores);
        if (MemorySize > 0 && memory is not null)
        {
            Take(loan.Run.Output(1), rows * MemorySize, memory);
        }
    }

    public void Dispose()
    {
        runs.Dispose();
        runOptions.Dispose();
        session.Dispose();
    }

    private static void Take(ReadOnlySpan<float> values, int count, Span<float> destination)
    {
        if (values.Length != count)
        {
            throw new StreamDetectException($"the graph gave {values.Length} numbers where {count} were due");
        }

        values.CopyTo(destination);
    }

    private long[] ReadWindowShape(ModelInput input)
    {
        var declared = session.InputMetadata[inputNames[0]].Dimensions;
        long[] wanted = declared.Length == 3 ? [1, input.CountGraphChannels(), input.WindowSamples] : [1, input.CountGraphChannels(), 1, input.WindowSamples];
        var described = wanted.Select((size, axis) => axis == 0 ? "N" : axis == rowAxis ? "C" : $"{size}");
        return declared.Length == wanted.Length && declared.Zip(wanted).All(size => size.First < 0 || size.First == size.Second)
            ? wanted
            : throw new StreamDetectException($"the graph takes [{string.Join(", ", declared)}], and its card describes [{string.Join(", ", described)}]");
    }

    private int ReadMemorySize() => session.InputMetadata[inputNames[1]].Dimensions is [.., > 0 and <= 65536 and var size]
        ? size
        : throw new StreamDetectException($"the graph's second input, {inputNames[1]}, is taken for its memory, and must end in a fixed size");

    private BoundRun Bind(int rows)
    {
        long[] shape = [.. windowShape];
        shape[rowAxis] = rows;
        long[][] shapes = MemorySize == 0 ? [shape] : [shape, [.. shape[..(rowAxis + 1)], MemorySize]];
        return new BoundRun(session, inputNames, shapes, outputNames);
    }

    private void Run(BoundRun run, ReadOnlySpan<float> windows, float[]? memory)
    {
        windows.CopyTo(run.Input(0));
        if (MemorySize > 0)
        {
            var remembered = run.Input(1);
            remembered.Clear();
            memory?.AsSpan(0, remembered.Length).CopyTo(remembered);
        }

        run.Run(runOptions);
    }
}
