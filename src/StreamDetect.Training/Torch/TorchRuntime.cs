using System.Runtime.InteropServices;
using StreamDetect.Signal;
using TorchSharp;

namespace StreamDetect.Training.Torch;

internal static class TorchRuntime
{
    private const int TrimThreshold = -1;
    private const int MmapThreshold = -3;

    private static readonly Lazy<torch.Device> Fastest = new(() => torch.cuda.is_available() ? torch.CUDA : torch.CPU);

    /// <summary>The GPU if this is a CUDA build and there is one, and otherwise the CPU.</summary>
    public static torch.Device Device => Fastest.Value;

    /// <summary>Loads libtorch and sets its threads and its seed, which the whole process shares. Safe to call again.</summary>
    public static void Start(int threads, int seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads);
        KeepFreedMemory();
        try
        {
            torch.set_num_threads(threads);
            torch.manual_seed(seed);
        }
        catch (Exception fault) when (fault is TypeInitializationException or DllNotFoundException or NotSupportedException)
        {
            throw new StreamDetectException(
                $"libtorch did not load. Run ldd on {Path.Combine(AppContext.BaseDirectory, "libLibTorchSharp.so")} to see what is missing.", fault);
        }
    }

    // By default glibc hands each large tensor back to the kernel and faults it in again, which triples training time.
    private static void KeepFreedMemory()
    {
        if (OperatingSystem.IsLinux())
        {
            _ = mallopt(MmapThreshold, 1 << 30);
            _ = mallopt(TrimThreshold, int.MaxValue);
        }
    }

    [DllImport("libc")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int mallopt(int parameter, int value);
}
