using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Clips;

#pragma warning disable CA1822, IDE0060
internal sealed class ClipStore
{
    public ClipRecorder NewRecorder(string bed, SignalLayout layout) => new();
}

/// <summary>One stream's recent EEG, and the clips that are being cut from it. Called on the bed's analysis thread only.</summary>
internal sealed class ClipRecorder : IDisposable
{
    /// <summary>Call before the models see the chunk.</summary>
    public void Add(in Chunk chunk)
    {
    }

    /// <summary>A window of the seizure model, which reads these channels.</summary>
    public void Scored(in WindowScore window, IReadOnlyList<string> channels)
    {
    }

    public void SeizureDetected(string alarmId, SeizureDetection detection, DateTimeOffset onsetAt)
    {
    }

    /// <summary>The stream or the admission is over: finishes the open clips.</summary>
    public void Dispose()
    {
    }
}
