using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Configuration;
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

        var environment = new ConfigurationBuilder().AddEnvironmentVariables().Build();
        var ours = environment.GetSection(SettingsParser.Root).AsEnumerable().Concat(environment.GetSection(SettingsParser.Logging).AsEnumerable());
        return sources.AddInMemoryCollection(ours.Where(setting => setting.Value is not null)).Build();
    }

    private static IConfiguration ReadFile(string path)
    {
        if (!File.Exists(path))
        {
            throw new StreamDetectException(Directory.Exists(path) ? $"{path} is a folder, not a settings file." : $"The settings file {path} does not exist.");
        }

        try
        {
            // A byte-order mark names the encoding. Without one, a wrong guess would rename beds, so only UTF-8 passes.
            using var reader = new StreamReader(path, new UTF8Encoding(false, throwOnInvalidBytes: true), detectEncodingFromByteOrderMarks: true);
            var text = reader.ReadToEnd();
            if (text.AsSpan().ContainsAny('\0', '\ufffd'))
            {
                throw new DecoderFallbackException();
            }

            return new ConfigurationBuilder().AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(text))).Build();
        }
        catch (DecoderFallbackException fault)
        {
            throw new StreamDetectException($"The settings file {path} is not UTF-8 text. Save it as UTF-8.", fault);
        }
        catch (JsonException fault)
        {
            var why = fault.Message.Split(" LineNumber:")[0];
            throw new StreamDetectException($"The settings file {path} is not valid JSON at line {fault.LineNumber + 1}: {why}", fault);
        }
        catch (Exception fault) when (fault is FormatException or InvalidOperationException)
        {
            throw new StreamDetectException($"The settings file {path} is not valid: {fault.Message}", fault);
        }
    }
}
