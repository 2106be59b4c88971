using StreamDetect.Training.Onnx;
using static TorchSharp.torch;

namespace StreamDetect.Training.Torch;

internal static class TensorValues
{
    public static float[] ToFloats(this Tensor tensor)
    {
        using var scope = NewDisposeScope();
        return tensor.detach().cpu().contiguous().data<float>().ToArray();
    }

    public static double[] ToDoubles(this Tensor tensor)
    {
        using var packed = tensor.to_type(ScalarType.Float64).contiguous();
        return packed.data<double>().ToArray();
    }

    public static string Constant(this GraphBuilder graph, Tensor values) => graph.Floats(values.ToFloats(), values.shape);

    /// <summary>The same [N, C, H, W], with the channels last in memory.</summary>
    public static Tensor ChannelsLast(this Tensor tensor) => tensor.permute(0, 2, 3, 1).contiguous().permute(0, 3, 1, 2);
}
