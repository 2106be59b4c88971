using Microsoft.ML.OnnxRuntime;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>Scores windows with the ONNX graph: [N, C, 1, T] or [N, C, T] in, [N] or [N, steps] out.</summary>
internal sealed class GraphScorer : IWindowScorer, IDisposable
{
    private readonly InferenceSession session;
    private readonly RunOptions runOptions;
    private readonly string[] inputName;
    private readonly string[] outputName;
    private readonly long[] rowShape;
    private readonly int rowLength;
    private readonly Lock? gpuTurn;

    public GraphScorer(byte[] model, ModelInput input, InferenceProvider provider)
    {
        session = OnnxSessions.Open(model, provider);
        runOptions = new RunOptions { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        try
        {
            inputName = [.. session.InputNames];
            outputName = [session.OutputNames[0]];
            rowShape = ReadRowShape(session, input);
            rowLength = input.CountGraphChannels() * input.WindowSamples;

            // The WebGPU provider does not allow runs side by side.
            gpuTurn = provider == InferenceProvider.WebGpu ? new Lock() : null;
            using var probe = Run(new float[rowLength], 1);
            Steps = probe[0].GetTensorDataAsSpan<float>().Length;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Steps { get; }

    public void Score(float[] windows, int rows, Span<float> scores)
    {
        using var outputs = Run(windows, rows);
        var values = outputs[0].GetTensorDataAsSpan<float>();
        if (values.Length != rows * Steps)
        {
            throw new StreamDetectException($"the graph gave {values.Length} scores for {rows} windows, not {rows * Steps}");
        }

        values.CopyTo(scores);
    }

    public void Dispose()
    {
        runOptions.Dispose();
        session.Dispose();
    }

    private static long[] ReadRowShape(InferenceSession session, ModelInput input)
    {
        if (session.InputNames.Count != 1 || session.OutputMetadata[session.OutputNames[0]].ElementType != typeof(float))
        {
            throw new StreamDetectException("the graph must have one input, and a first output of floats");
        }

        var declared = session.InputMetadata[session.InputNames[0]].Dimensions;
        long[] wanted = declared.Length == 3 ? [input.CountGraphChannels(), input.WindowSamples] : [input.CountGraphChannels(), 1, input.WindowSamples];
        return declared.Length == wanted.Length + 1 && declared.Skip(1).Zip(wanted).All(size => size.First < 0 || size.First == size.Second)
            ? wanted
            : throw new StreamDetectException($"the graph takes [{string.Join(", ", declared)}], and its card describes [N, {string.Join(", ", wanted)}]");
    }

    private IDisposableReadOnlyCollection<OrtValue> Run(float[] windows, int rows)
    {
        using var tensor = OrtValue.CreateTensorValueFromMemory(OrtMemoryInfo.DefaultInstance, windows.AsMemory(0, rows * rowLength), [rows, .. rowShape]);
        gpuTurn?.Enter();
        try
        {
            return session.Run(runOptions, inputName, [tensor], outputName);
        }
        finally
        {
            gpuTurn?.Exit();
        }
    }
}
