using System.Text.Json;

namespace StreamDetect.Tests.Support;

/// <summary>Short ways into the oracles' JSON. Nested arrays flatten row by row.</summary>
internal static class JsonValues
{
    public static JsonElement[] Items(this JsonElement parent, string name) => [.. parent.GetProperty(name).EnumerateArray()];

    public static int Int(this JsonElement parent, string name) => parent.GetProperty(name).GetInt32();

    public static double Double(this JsonElement parent, string name) => parent.GetProperty(name).GetDouble();

    public static string Text(this JsonElement parent, string name) => parent.GetProperty(name).GetString()!;

    public static double[] Doubles(this JsonElement parent, string name) => [.. Flatten(parent.GetProperty(name))];

    public static float[] Floats(this JsonElement parent, string name) => [.. parent.Doubles(name).Select(value => (float)value)];

    public static int[] Ints(this JsonElement parent, string name) => [.. parent.Doubles(name).Select(value => (int)value)];

    private static IEnumerable<double> Flatten(JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray().SelectMany(Flatten) : [element.GetDouble()];
}
