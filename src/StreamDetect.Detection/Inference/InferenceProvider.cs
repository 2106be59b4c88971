namespace StreamDetect.Detection;

public enum InferenceProvider
{
    /// <summary>CUDA, else WebGPU, else the CPU.</summary>
    Auto,
    Cuda,
    WebGpu,
    Cpu,
}
