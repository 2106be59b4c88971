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
}
