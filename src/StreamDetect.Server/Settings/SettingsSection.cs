using System.Globalization;
using Microsoft.Extensions.Configuration;
using StreamDetect.Recordings.Text;

namespace StreamDetect.Server.Settings;

/// <summary>Reads one object of settings. Unlike the binder it carries on after a fault, so that all can be named at once.</summary>
internal sealed class SettingsSection(IConfigurationSection section, List<string> faults)
{
    private static readonly char[] Separators = [',', ';'];

    private readonly List<string> known = [];

    public bool IsEmpty => section.AsEnumerable().All(setting => string.IsNullOrEmpty(setting.Value));

    /// <summary>For editors that refuse real comments.</summary>
    public static bool IsComment(string key) => key.StartsWith("//", StringComparison.Ordinal) || key.TrimStart('_', '$').Equals("comment", StringComparison.OrdinalIgnoreCase);

    public void Fault(string key, string what) => faults.Add($"{section.Path}:{key} {what}");

    /// <summary>Null when the setting is absent or empty.</summary>
    public string? Text(string key)
    {
        known.Add(key);
        return Single(section.GetSection(key));
    }

    public string? Path(string key) => Text(key) is { } text ? FromHome(text) : null;

    public bool? Flag(string key)
    {
        var text = Text(key);
        bool? flag = text?.Trim().ToUpperInvariant() switch
        {
            "TRUE" or "YES" or "ON" or "1" => true,
            "FALSE" or "NO" or "OFF" or "0" => false,
            _ => null,
        };
        if (text is not null && flag is null)
        {
            Fault(key, $"is '{text}', not true or false");
        }

        return flag;
    }

    public int? Port(string key)
    {
        if (Text(key) is not { } text)
        {
            return null;
        }

        if (TypedJson.Number(text, out var asThousands) is >= 0 and <= ushort.MaxValue and var port && double.IsInteger(port) && !(asThousands <= ushort.MaxValue))
        {
            return (int)port;
        }

        Fault(key, $"is '{text}', not a port from 0 to 65535 in plain digits");
        return null;
    }

    public double? Number(string key, double least, double most)
    {
        if (Text(key) is not { } text)
        {
            return null;
        }

        var number = TypedJson.Number(text, out var asThousands);
        if (asThousands >= least && asThousands <= most)
        {
            Fault(key, string.Create(CultureInfo.InvariantCulture, $"is '{text}', which can be read two ways: write {asThousands} or {number}"));
            return null;
        }

        if (number >= least && number <= most)
        {
            return number;
        }

        Fault(key, string.Create(CultureInfo.InvariantCulture, $"is '{text}', not a number from {least} to {most}"));
        return null;
    }

    public SettingsSection Object(string key)
    {
        known.Add(key);
        return new(section.GetSection(key), faults);
    }

    public T? Choice<T>(string key)
        where T : struct, Enum
    {
        if (Text(key) is not { } text)
        {
            return null;
        }

        var names = Enum.GetNames<T>();
        if (names.Contains(text.Trim(), StringComparer.OrdinalIgnoreCase))
        {
            return Enum.Parse<T>(text, ignoreCase: true);
        }

        Fault(key, $"is '{text}', not one of {string.Join(", ", names)}");
        return null;
    }

    /// <summary>A lone value is a list of one. It is never split, as a comma may be part of it.</summary>
    public List<string> Texts(string key) => [.. Items(key).Select(Single).OfType<string>()];

    /// <summary>A list, or one text, as one text with commas. An empty item keeps its place.</summary>
    public string? JoinedTexts(string key) => section.GetSection(key).GetChildren().Any()
        ? Items(key).Select(Single).ToArray() is { Length: > 0 } items ? string.Join(',', items) : null
        : Text(key);

    /// <summary>One string may name several files, with commas or semicolons between them.</summary>
    public List<string> Paths(string key) => section[key] is { } text && !section.GetSection(key).GetChildren().Any() && Text(key) is not null && !File.Exists(FromHome(text))
        ? [.. text.Split(Separators, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(FromHome)]
        : [.. Texts(key).Select(FromHome)];

    /// <summary>A lone object is a list of one, an empty item is none, and a string stands for an object that has only <paramref name="mainKey"/>.</summary>
    public List<SettingsSection> Objects(string key, string mainKey, bool isSecret = false) =>
    [
        .. Items(key, mayBeObject: true, isSecret).Where(item => item.GetChildren().Any() || !string.IsNullOrWhiteSpace(item.Value)).Select(item => new SettingsSection(
            item.GetChildren().Any() ? item : new ConfigurationBuilder().AddInMemoryCollection([new($"{item.Path}:{mainKey}", item.Value)]).Build().GetSection(item.Path), faults)),
    ];

    /// <summary>Call after every setting has been read.</summary>
    public void RefuseTheRest()
    {
        if (!string.IsNullOrEmpty(section.Value))
        {
            faults.Add($"{section.Path} must be an object");
        }

        foreach (var stranger in section.GetChildren().Where(child => !IsComment(child.Key) && !known.Contains(child.Key, StringComparer.OrdinalIgnoreCase)))
        {
            faults.Add($"{stranger.Path} is not a setting (known: {string.Join(", ", known.Distinct())})");
        }
    }

    // No shell has seen the file, and a folder named ~ is never meant.
    private static string FromHome(string path) => path.Trim() is var trimmed && (trimmed == "~" || trimmed.StartsWith("~/", StringComparison.Ordinal))
        ? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify) + trimmed[1..]
        : trimmed;

    private IEnumerable<IConfigurationSection> Items(string key, bool mayBeObject = false, bool isSecret = false)
    {
        known.Add(key);
        var list = section.GetSection(key);
        var (items, numbered) = (list.GetChildren().Count(), list.GetChildren().Count(item => item.Key.All(char.IsAsciiDigit)));
        if (string.IsNullOrWhiteSpace(list.Value) && numbered == items)
        {
            return list.GetChildren();
        }

        if (items == 0 ? list.Value.AsSpan().IndexOfAny(Separators) < 0 : mayBeObject && numbered == 0)
        {
            return [list];
        }

        Fault(key, items == 0 ? $"is {(isSecret ? "a text" : $"'{list.Value}'")}, which may be one item or several: write a list, such as [\"a\", \"b\"]" : "must be a list, in square brackets");
        return [];
    }

    private string? Single(IConfigurationSection setting)
    {
        if (setting.GetChildren().Any())
        {
            faults.Add($"{setting.Path} must be a single value");
        }

        return string.IsNullOrWhiteSpace(setting.Value) ? null : setting.Value;
    }
}
