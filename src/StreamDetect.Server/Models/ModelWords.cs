using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Models;

/// <summary>How a change of model, or its refusal, is told.</summary>
internal static class ModelWords
{
    public static string Word(this ModelTask task) => task.ToString().ToLowerInvariant();

    public static string OneSentence(string cause) => $"{cause.ReplaceLineEndings(" ").TrimEnd(' ', '.')}.";

    public static string Refused(StreamDetectException fault) => $"The model is refused, and nothing has changed: {OneSentence(fault.Message)}";

    public static string Describe(ModelTask task, SharedModel? running) => running is { Model: var model }
        ? $"The {task.Word()} model is now {model.Card.Name} ({model.Sha256}), as {(running.IsInstalled ? "uploaded" : "configured")}."
        : $"No {task.Word()} model runs now.";
}
