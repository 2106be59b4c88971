namespace StreamDetect.Detection;

public static class ShippedModels
{
    /// <summary>The seizure model, then the spike model. They lie beside the program, so any working directory will do.</summary>
    public static IReadOnlyList<string> Paths { get; } =
    [
        Path.Combine(AppContext.BaseDirectory, "models", "seizure.onnx"),
        Path.Combine(AppContext.BaseDirectory, "models", "spike.onnx"),
    ];
}
