namespace StreamDetect.Lsl;

/// <summary>How far queries travel. Each scope includes the ones before it.</summary>
public enum ResolveScope
{
    /// <summary>Every socket binds and sends to loopback only.</summary>
    Machine,

    /// <summary>The local subnet.</summary>
    Link,

    /// <summary>As far as the site's routers pass multicast.</summary>
    Site,

    /// <summary>The multicast scope beyond the site.</summary>
    Organization,

    /// <summary>As far as any router passes multicast.</summary>
    Global,
}
