using System.Collections.Frozen;

namespace StreamDetect.Server.Station;

/// <summary>The files under Station/page, which the assembly embeds.</summary>
public static class StationFiles
{
    private const string Prefix = "station/";

    private static readonly FrozenDictionary<string, byte[]> ByPath = typeof(StationFiles).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        .ToFrozenDictionary(name => name[Prefix.Length..].Replace('\\', '/'), Read);

    /// <param name="path">Such as "lib/dom.js".</param>
    public static byte[]? Find(string path) => ByPath.GetValueOrDefault(path);

    private static byte[] Read(string resource)
    {
        using var stream = typeof(StationFiles).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
