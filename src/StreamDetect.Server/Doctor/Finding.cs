namespace StreamDetect.Server.Doctor;

public enum Severity
{
    Ok,

    /// <summary>Worth mending, but the beds would be monitored.</summary>
    Warning,

    /// <summary>The daemon would not start, a bed would not be analysed, or nobody could hear of it.</summary>
    Fault,
}

public enum Area
{
    Settings,
    Network,
    Streams,
    Signal,
    Models,
    Gpu,
    Ports,
    Security,
    Storage,
    Cluster,
}

/// <param name="Cure">Null when there is nothing to do.</param>
public sealed record Finding(Area Area, Severity Severity, string Message, string? Cure)
{
    internal static Finding Ok(Area area, string message) => new(area, Severity.Ok, Sentence(message), null);

    internal static Finding Warning(Area area, string message, string cure) => new(area, Severity.Warning, Sentence(message), cure);

    internal static Finding Fault(Area area, string message, string cure) => new(area, Severity.Fault, Sentence(message), cure);

    private static string Sentence(string text) => $"{text.TrimEnd(' ', '.')}.";
}
