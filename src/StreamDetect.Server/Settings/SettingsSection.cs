using System.Globalization;
using Microsoft.Extensions.Configuration;

namespace StreamDetect.Server.Settings;

/// <summary>Reads one object of settings. Unlike the binder it carries on after a fault, so that all can be named at once.</summary>
internal sealed class SettingsSection(IConfigurationSection section, List<string> faults)
{
    private readonly List<string> known = [];

    public bool IsEmpty => section.AsEnumerable().All(setting => string.IsNullOrEmpty(setting.Value));

    public void Fault(string key, string what) => faults.Add($"{section.Path}:{key} {what}");

    /// <summary>Null when the setting is absent or empty.</summary>
    public string? Text(string key)
    {
        known.Add(key);
        return Single(section.GetSection(key));
    }

    public bool? Flag(string key)
    {
        var text = Text(key);
        if (bool.TryParse(text, out var flag))
        {
            return flag;
        }

        if (text is not null)
        {
            Fault(key, $"is '{text}', not true or false");
        }

        return null;
    }

    public int? Port(string key)
    {
        var text = Text(key);
        if (ushort.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var port))
        {
            return port;
        }

        if (text is not null)
        {
            Fault(key, $"is '{text}', not a port from 0 to 65535");
        }

        return null;
    }

    public double? Number(string key, double least, double most)
    {
        if (Text(key) is not { } text)
        {
            return null;
        }

        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most)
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

    public List<string> Texts(string key) => [.. Items(key).Select(Single).OfType<string>()];

    /// <summary>A list, or one text, as one text with commas. An empty item keeps its place.</summary>
    public string? JoinedTexts(string key) => section.GetSection(key).GetChildren().Any()
        ? Items(key).Select(Single).ToArray() is { Length: > 0 } items ? string.Join(',', items) : null
        : Text(key);

    public List<SettingsSection> Objects(string key) => [.. Items(key).Select(item => new SettingsSection(item, faults))];

    /// <summary>Call after every setting has been read.</summary>
    public void RefuseTheRest()
    {
        if (!string.IsNullOrEmpty(section.Value))
        {
            faults.Add($"{section.Path} must be an object");
        }

        foreach (var stranger in section.GetChildren().Where(child => !known.Contains(child.Key, StringComparer.OrdinalIgnoreCase)))
        {
            faults.Add($"{stranger.Path} is not a setting (known: {string.Join(", ", known)})");
        }
    }

    private IEnumerable<IConfigurationSection> Items(string key)
    {
        known.Add(key);
        var list = section.GetSection(key);
        if (string.IsNullOrEmpty(list.Value) && list.GetChildren().All(item => item.Key.All(char.IsAsciiDigit)))
        {
            return list.GetChildren();
        }

        Fault(key, "must be a list");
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
