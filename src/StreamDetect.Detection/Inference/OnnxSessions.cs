using System.Runtime.InteropServices;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.EP.WebGpu;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>The only way into ONNX Runtime, so that it never starts with its telemetry on.</summary>
public static partial class OnnxSessions
{
    private static readonly Lazy<OrtEnv> Runtime = new(StartRuntime);
    private static readonly Lazy<OrtEpDevice?> WebGpuDevice = new(FindWebGpuDevice);

    /// <exception cref="OnnxRuntimeException">The provider cannot load, or refuses the graph.</exception>
    public static InferenceSession Open(byte[] model, InferenceProvider provider, bool allowsCpuOperators = true)
    {
        var runtime = Runtime.Value;

        // Beds give the parallelism. Threads of the runtime's own would only spin while the ward is idle.
        using var options = new SessionOptions { IntraOpNumThreads = 1, InterOpNumThreads = 1, LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        options.AddSessionConfigEntry("session.intra_op.allow_spinning", "0");
        options.AddSessionConfigEntry("session.inter_op.allow_spinning", "0");
        options.AddSessionConfigEntry("session.disable_cpu_ep_fallback", allowsCpuOperators ? "0" : "1");
        if (provider == InferenceProvider.Cuda)
        {
            AppendCuda(options);
        }
        else if (provider == InferenceProvider.WebGpu)
        {
            var device = WebGpuDevice.Value ?? throw new StreamDetectException("no GPU was found through Vulkan (libvulkan.so.1 and a driver)");
            options.AppendExecutionProvider(runtime, [device], new Dictionary<string, string>());
        }

        return new InferenceSession(model, options);
    }

    private static void AppendCuda(SessionOptions options)
    {
        try
        {
            // By default cuDNN times every algorithm at each new batch size, which would stall the beds.
            using var cuda = new OrtCUDAProviderOptions();
            cuda.UpdateOptions(new() { ["cudnn_conv_algo_search"] = "HEURISTIC" });
            options.AppendExecutionProvider_CUDA(cuda);
        }
        catch (OnnxRuntimeException fault)
        {
            throw new StreamDetectException($"it needs an NVIDIA driver, CUDA 13 and cuDNN ({fault.Message})", fault);
        }
    }

    private static OrtEnv StartRuntime()
    {
        // Environment.SetEnvironmentVariable changes only .NET's own copy, which native code never sees.
        if (SetEnv("ORT_DISABLE_TELEMETRY", "1", overwrite: 1) != 0)
        {
            throw new StreamDetectException("ONNX Runtime's telemetry could not be turned off");
        }

        // Faults reach us as exceptions. Its log would repeat them in colour, even for a provider that we only tried.
        var options = new EnvironmentCreationOptions { logId = "streamdetect", logLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        var runtime = OrtEnv.CreateInstanceWithOptions(ref options);
        runtime.DisableTelemetryEvents();
        return runtime;
    }

    private static OrtEpDevice? FindWebGpuDevice()
    {
        Runtime.Value.RegisterExecutionProviderLibrary("webgpu", WebGpuEp.GetLibraryPath());
        return Runtime.Value.GetEpDevices().FirstOrDefault(device => device.EpName == WebGpuEp.GetEpName());
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnv(string name, string value, int overwrite);
}
