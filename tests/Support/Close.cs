namespace StreamDetect.Tests.Support;

internal static class Close
{
    public static void Equal(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance)
    {
        double[] wanted = [.. expected], got = [.. actual];
        Assert.Equal(wanted.Length, got.Length);
        for (var i = 0; i < wanted.Length; i++)
        {
            if (!(Math.Abs(wanted[i] - got[i]) <= tolerance))
            {
                Assert.Fail($"Value {i} is {got[i]}, not within {tolerance} of {wanted[i]}.");
            }
        }
    }

    public static void Equal(IEnumerable<float> expected, IEnumerable<float> actual, double tolerance) =>
        Equal(expected.Select(value => (double)value), actual.Select(value => (double)value), tolerance);
}
