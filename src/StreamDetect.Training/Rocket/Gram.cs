using static TorchSharp.torch;

namespace StreamDetect.Training.Rocket;

internal static class Gram
{
    private const int Band = 192;

    /// <summary>x times its transpose. libtorch has no symmetric product, so this multiplies bands of the lower half and mirrors them.</summary>
    public static Tensor OfRows(Tensor x)
    {
        using var scope = NewDisposeScope();
        var rows = x.shape[0];
        var gram = empty([rows, rows], x.dtype);
        for (long start = 0; start < rows; start += Band)
        {
            var height = Math.Min(Band, rows - start);
            using var band = x.narrow(0, start, height).matmul(x.narrow(0, 0, start + height).t());
            gram.narrow(1, start, height).narrow(0, 0, start + height).copy_(band.t());
            gram.narrow(0, start, height).narrow(1, 0, start + height).copy_(band);
        }

        return gram.MoveToOuterDisposeScope();
    }
}
