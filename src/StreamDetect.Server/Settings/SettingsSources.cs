using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Configuration;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Server.Settings;

internal static class SettingsSources
{
    /// <summary>Everything that the files hold, and the part of the environment that is ours.</summary>
    public static IConfiguration Read(string? file)
    {
        var sources = new ConfigurationBuilder();
        var shipped = Path.Combine(AppContext.BaseDirectory, "appsettings.json");
        if (File.Exists(shipped))
        {
            sources.AddConfiguration(ReadFile(shipped));
        }

        if (file is not null)
        {
            sources.AddConfiguration(ReadFile(file));
        }

        return sources.AddInMemoryCollection(ReadEnvironment().AsEnumerable().Where(setting => setting.Value is not null)).Build();
    }

    public static IConfiguration ReadEnvironment()
    {
        var environment = new ConfigurationBuilder().AddEnvironmentVariables().Build();
        var ours = environment.GetSection(SettingsParser.Root).AsEnumerable().Concat(environment.GetSection(SettingsParser.Logging).AsEnumerable());
        return new ConfigurationBuilder().AddInMemoryCollection(ours.Where(setting => setting.Value is not null)).Build();
    }

    private static IConfiguration ReadFile(string path)
    {
        if (!File.Exists(path))
        {
            throw new StreamDetectException(Directory.Exists(path) ? $"{path} is a folder, not a settings file." : $"The settings file {path} does not exist.");
        }

        using var stream = File.OpenRead(path);
        var text = TypedJson.Read(stream);
        try
        {
            return new ConfigurationBuilder().AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(text))).Build();
        }
        catch (JsonException fault)
        {
            throw new StreamDetectException($"The settings file {path} is not valid JSON at {TypedJson.Explain(text, fault)}", fault);
        }
        catch (Exception fault) when (fault is FormatException or InvalidOperationException)
        {
            throw new StreamDetectException($"The settings file {path} is not valid: {fault.Message}", fault);
        }
    }
}
