using System.Text;
using System.Text.RegularExpressions;
using StreamDetect.Server.Station;

namespace StreamDetect.Cli.Reports;

/// <summary>
/// Joins one of the station's modules and all that it imports into one script. A page from file:// cannot import,
/// and a policy that allowed data: URLs would allow any script. It knows named imports and exported declarations only.
/// </summary>
internal sealed partial class PageScript
{
    private readonly StringBuilder joined = new();
    private readonly Dictionary<string, string?> variables = [];

    public static string Join(string entryPath)
    {
        var script = new PageScript();
        script.Add(entryPath);

        // Either would change where the browser takes the script element to end.
        return script.joined.Replace("</script", @"<\/script").Replace("<!--", @"<\x21--").ToString();
    }

    /// <summary>With the line ends that a browser hashes.</summary>
    public static string Read(string path) =>
        Encoding.UTF8.GetString(StationFiles.Find(path) ?? throw new InvalidOperationException($"The station has no {path}.")).Replace("\r\n", "\n");

    [GeneratedRegex("""^import \{([^}]*)\} from "([^"]+)";""", RegexOptions.Multiline)]
    private static partial Regex Import();

    [GeneratedRegex(@"^export ((?:async function|function\*?|class|const) ([\w$]+))", RegexOptions.Multiline)]
    private static partial Regex Export();

    [GeneratedRegex(@"^(?:import|export)\b.*", RegexOptions.Multiline)]
    private static partial Regex Unjoined();

    /// <returns>The variable that holds the module's exports.</returns>
    private string Add(string path)
    {
        if (!variables.TryAdd(path, null))
        {
            return variables[path] ?? throw new InvalidOperationException($"{path} imports itself.");
        }

        var variable = $"module{variables.Count}";
        var source = Read(path);
        var exports = string.Join(", ", Export().Matches(source).Select(export => export.Groups[2].Value));
        var body = Import().Replace(Export().Replace(source, "$1"), import =>
        {
            var imported = new Uri(new Uri($"file:///{path}"), import.Groups[2].Value).AbsolutePath[1..];
            return $"const {{{import.Groups[1].Value.Replace(" as ", ": ")}}} = {Add(imported)};";
        });
        if (Unjoined().Match(body) is { Success: true } line)
        {
            throw new InvalidOperationException($"{path} cannot be joined: {line.Value}");
        }

        joined.Append($"const {variable} = (() => {{\n").Append(body).Append($"return {{ {exports} }};\n}})();\n");
        return variables[path] = variable;
    }
}
