namespace StreamDetect.Detection;

public enum InferenceProvider
{
    /// <summary>CUDA, else WebGPU, else the CPU.</summary>
    Auto,
    Cuda,
    WebGpu,
    Cpu,
}

public static class InferenceProviders
{
    /// <summary>As settings and flags spell it.</summary>
    public static string Word(this InferenceProvider provider) => provider.ToString().ToLowerInvariant();

    /// <summary>Why <see cref="InferenceProvider.Auto"/> does not try a GPU provider on this machine, or null if it does.</summary>
    public static string? WhyAbsent(this InferenceProvider provider) =>
        Gpu.GpuHardware.Providers.Contains(provider) ? null
        : provider == InferenceProvider.Cuda ? "no NVIDIA driver's device is visible (/dev/nvidiactl)"
        : "Vulkan shows no hardware GPU (it needs /dev/dri, libvulkan.so.1 and a driver)";
}
