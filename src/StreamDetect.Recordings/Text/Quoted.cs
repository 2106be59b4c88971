namespace StreamDetect.Recordings.Text;

/// <summary>A file's own words, short enough for a one-line message.</summary>
internal static class Quoted
{
    private const int MostItems = 6;
    private const int MostCharacters = 60;

    public static string One(string text) => text.Length > MostCharacters ? $"'{text[..MostCharacters]}...'" : $"'{text}'";

    public static string List(IEnumerable<string> texts)
    {
        string[] all = [.. texts];
        return string.Join(", ", all.Take(MostItems).Select(One)) + (all.Length > MostItems ? $" and {all.Length - MostItems} more" : "");
    }
}
