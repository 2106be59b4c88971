using StreamDetect.Detection;

namespace StreamDetect.Server.Beds;

/// <summary>A loaded model that is disposed when the last of its holders lets go. Its maker is the first.</summary>
internal sealed class SharedModel(DetectionModel model, string path, bool isInstalled)
{
    private int holders = 1;

    public DetectionModel Model => model;

    /// <summary>Where it was loaded from. The file may have changed since.</summary>
    public string Path => path;

    /// <summary>Uploaded, rather than configured.</summary>
    public bool IsInstalled => isInstalled;

    /// <summary>Least sensitive first.</summary>
    public IEnumerable<string> Sensitivities => model.Card.Seizure?.Sensitivities.OrderByDescending(named => named.Value).Select(named => named.Key) ?? [];

    public bool HasSensitivity(string? name) => model.Card.Seizure is not null && (name is null || NameOf(name) is not null);

    /// <summary>As the card spells it. Null asks for the name of the default threshold.</summary>
    public string? NameOf(string? sensitivity) => model.Card.Seizure?.Sensitivities.FirstOrDefault(
        named => sensitivity is null ? named.Value == model.Card.Seizure.Threshold : named.Key.Equals(sensitivity, StringComparison.OrdinalIgnoreCase)).Key;

    public SharedModel Hold()
    {
        Interlocked.Increment(ref holders);
        return this;
    }

    public void Release()
    {
        if (Interlocked.Decrement(ref holders) == 0)
        {
            model.Dispose();
        }
    }
}
