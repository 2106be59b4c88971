using StreamDetect.Recordings;

namespace StreamDetect.Training.Seizures;

internal enum EpochKind
{
    Seizure,

    /// <summary>Outside the seizures of a recording that has some.</summary>
    Interictal,

    /// <summary>From a recording without seizures.</summary>
    Background,
}

/// <param name="Channels">The usable channels of one window, each as its samples.</param>
/// <param name="Kind">Its class.</param>
/// <param name="Patient">Whose it is.</param>
internal sealed record Epoch(float[][] Channels, EpochKind Kind, string Patient)
{
    /// <summary>Null for a window that lies across a seizure's edge, or in a stretch labelled as neither class.</summary>
    public static EpochKind? KindOf(EventsFile labels, TimeSpan start, TimeSpan end)
    {
        // Labels are written to two decimals.
        double from = start.TotalSeconds + 0.01, to = end.TotalSeconds - 0.01;
        if (labels.Seizures.Any(seizure => seizure.OnsetSeconds <= from && to <= seizure.EndSeconds))
        {
            return EpochKind.Seizure;
        }

        return labels.Events.Any(row => (row.IsSeizure || IsNeitherClass(row)) && row.OnsetSeconds < to && from < row.EndSeconds) ? null
            : labels.Seizures.Any() ? EpochKind.Interictal
            : EpochKind.Background;
    }

    /// <summary>Periodic and rhythmic patterns lie between seizure and background, and nobody has judged an unlabelled span.</summary>
    public static bool IsNeitherClass(RecordingEvent row) => row.IsUnlabelled || row.Type.ToLowerInvariant() is "lpd" or "gpd" or "lrda" or "grda" or "pled" or "gped";
}
