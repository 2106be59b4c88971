namespace StreamDetect.Lsl;

/// <summary>How far queries travel. Each scope includes the ones before it.</summary>
public enum ResolveScope
{
    /// <summary>Every socket binds and sends to loopback only.</summary>
    Machine,
    Link,
    Site,
    Organization,
    Global,
}
