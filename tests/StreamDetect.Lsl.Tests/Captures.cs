using System.Globalization;
using System.Text;
using System.Text.Json;

namespace StreamDetect.Lsl.Tests;

/// <summary>Bytes that liblsl 1.17.7 sent, and what they mean.</summary>
internal static class Captures
{
    public static IEnumerable<JsonElement> All => Outside.SharedJson("lsl/captures/index.json").GetProperty("captures").EnumerateArray();

    public static byte[] Bytes(string file) => File.ReadAllBytes(Outside.Shared($"lsl/captures/{file}"));

    public static string Text(string file) => Encoding.UTF8.GetString(Bytes(file));

    public static JsonElement Decoded(string file) => All.Single(capture => capture.Field("file") == file).GetProperty("decoded");

    public static string[] OfKind(string kind)
    {
        string[] files = [.. All.Where(capture => capture.Field("kind") == kind).Select(capture => capture.Field("file"))];
        Assert.NotEmpty(files);
        return files;
    }

    public static string Field(this JsonElement element, string name) => element.GetProperty(name).ToString();

    public static double Number(this JsonElement element, string name) => element.GetProperty(name).GetDouble();

    public static StreamInfo InfoOf(JsonElement feed) =>
        new("capture", "EEG", (int)feed.Number("channel_count"), feed.Number("nominal_srate"), Enum.Parse<ChannelFormat>(feed.Field("channel_format"), ignoreCase: true))
        {
            Uid = feed.GetProperty("headers").Field("UID"),
        };

    public static T[] ValuesOf<T>(JsonElement feed)
        where T : IParsable<T> =>
        [.. feed.GetProperty("samples").EnumerateArray().SelectMany(sample => sample.GetProperty("values").EnumerateArray())
            .Select(value => T.Parse(value.ToString(), CultureInfo.InvariantCulture))];
}
