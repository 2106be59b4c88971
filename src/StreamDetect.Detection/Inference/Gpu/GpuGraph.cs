using Microsoft.ML.OnnxRuntime;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Gpu;

/// <summary>An ONNX graph on a GPU, for one thread at a time. The tensors of each shape are made once.</summary>
internal sealed class GpuGraph : IBatchRunner
{
    // Every WebGPU session records into the same device's queue.
    private static readonly Lock WebGpuTurn = new();

    private readonly Lock turn;
    private readonly InferenceSession session;
    private readonly RunOptions runOptions;
    private readonly string[] inputNames;
    private readonly string[] outputNames;
    private readonly Dictionary<(int N, int RowsEach), (OrtValue[] Inputs, OrtValue[] Outputs)> tensors = [];
    private float[]? boundWindows;

    public GpuGraph(byte[] model, InferenceProvider provider)
    {
        turn = provider == InferenceProvider.WebGpu ? WebGpuTurn : new Lock();
        using var held = turn.EnterScope();
        try
        {
            session = OnnxSessions.Open(model, provider, allowsCpuOperators: false);
        }
        catch (OnnxRuntimeException)
        {
            session = OnnxSessions.Open(model, provider, allowsCpuOperators: true);
            HasCpuOperators = true;
        }

        runOptions = new RunOptions { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        inputNames = [.. session.InputNames];
        outputNames = [.. session.OutputNames.Take(inputNames.Length)];
    }

    public bool HasCpuOperators { get; }

    public void Run(Batch batch)
    {
        using var held = turn.EnterScope();
        if (boundWindows != batch.Windows)
        {
            DropTensors();
            boundWindows = batch.Windows;
        }

        if (tensors.TryGetValue(batch.Shape, out var bound))
        {
            session.Run(runOptions, inputNames, bound.Inputs, outputNames, bound.Outputs);
        }
        else
        {
            tensors[batch.Shape] = bound = RunNewShape(batch);
        }

        Take(bound.Outputs[0], batch.Scores.AsSpan(0, batch.Rows * batch.Layout.Steps));
        if (bound.Outputs is [_, var memory])
        {
            Take(memory, batch.NextMemory.AsSpan(0, batch.Rows * batch.Layout.MemorySize));
        }
    }

    public void Dispose()
    {
        using var held = turn.EnterScope();
        DropTensors();
        runOptions.Dispose();
        session.Dispose();
    }

    private static void Take(OrtValue output, Span<float> destination)
    {
        var values = output.GetTensorDataAsSpan<float>();
        (values.Length == destination.Length ? values : throw new StreamDetectException($"the graph gave {values.Length} numbers for a batch of {destination.Length}"))
            .CopyTo(destination);
    }

    private static OrtValue Over(float[] buffer, long[] shape) =>
        OrtValue.CreateTensorValueFromMemory(OrtMemoryInfo.DefaultInstance, buffer.AsMemory(0, (int)shape.Aggregate((left, right) => left * right)), shape);

    private static void Drop(OrtValue[] values) => Array.ForEach(values, value => value.Dispose());

    // Only the graph knows its outputs' shapes, so it makes them, and later runs write into the same ones.
    private (OrtValue[] Inputs, OrtValue[] Outputs) RunNewShape(Batch batch)
    {
        var (layout, (n, rowsEach)) = (batch.Layout, batch.Shape);
        var channels = rowsEach * layout.Channels;
        var windows = Over(batch.Windows, session.InputMetadata[inputNames[0]].Dimensions.Length == 3 ? [n, channels, layout.Samples] : [n, channels, 1, layout.Samples]);
        OrtValue[] inputs = layout.MemorySize == 0
            ? [windows]
            : [windows, Over(batch.Memory, layout.Mode == ChannelMode.Together ? [n, rowsEach, layout.MemorySize] : [n, layout.MemorySize])];
        try
        {
            return (inputs, [.. session.Run(runOptions, inputNames, inputs, outputNames)]);
        }
        catch
        {
            Drop(inputs);
            throw;
        }
    }

    private void DropTensors()
    {
        Drop([.. tensors.Values.SelectMany(bound => bound.Inputs.Concat(bound.Outputs))]);
        tensors.Clear();
    }
}
