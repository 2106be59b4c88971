using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace StreamDetect.Detection;

/// <summary>A session's inputs and outputs at one set of shapes, bound once so that a run allocates nothing. Not thread-safe.</summary>
internal sealed class BoundRun : IDisposable
{
    private readonly InferenceSession session;
    private readonly string[] inputNames;
    private readonly string[] outputNames;
    private readonly OrtValue[] inputs;
    private readonly OrtIoBinding binding;
    private OrtValue[]? outputs;

    public BoundRun(InferenceSession session, string[] inputNames, IEnumerable<long[]> inputShapes, string[] outputNames)
    {
        (this.session, this.inputNames, this.outputNames) = (session, inputNames, outputNames);
        inputs = [.. inputShapes.Select(shape => OrtValue.CreateAllocatedTensorValue(OrtAllocator.DefaultInstance, TensorElementType.Float, shape))];
        binding = session.CreateIoBinding();
    }

    public Span<float> Input(int index) => inputs[index].GetTensorMutableDataAsSpan<float>();

    /// <summary>Valid until the next run.</summary>
    public ReadOnlySpan<float> Output(int index) => outputs![index].GetTensorDataAsSpan<float>();

    public void Run(RunOptions options)
    {
        if (outputs is null)
        {
            RunFirst(options);
        }
        else
        {
            session.RunWithBinding(options, binding);
        }
    }

    public void Dispose()
    {
        binding.Dispose();
        foreach (var value in inputs.Concat(outputs ?? []))
        {
            value.Dispose();
        }
    }

    /// <summary>Only a run tells the outputs' shapes. Its outputs become the buffers of every later one.</summary>
    private void RunFirst(RunOptions options)
    {
        outputs = [.. session.Run(options, inputNames, inputs, outputNames)];
        for (var index = 0; index < inputs.Length; index++)
        {
            binding.BindInput(inputNames[index], inputs[index]);
        }

        for (var index = 0; index < outputs.Length; index++)
        {
            binding.BindOutput(outputNames[index], outputs[index]);
        }
    }
}
