using StreamDetect.Signal;

namespace StreamDetect.Server.Settings;

internal static class ChannelSettings
{
    /// <summary>Reads Channels and Unit. Each that is absent stays as it is in the map given.</summary>
    public static ChannelMap Read(SettingsSection section, ChannelMap map)
    {
        Change("Channels", section.JoinedTexts("Channels"), text => map.WithChannels(text));
        Change("Unit", section.Text("Unit"), text => map.WithUnit(text));
        return map;

        void Change(string key, string? text, Func<string, ChannelMap> parse)
        {
            try
            {
                map = text is null ? map : parse(text);
            }
            catch (FormatException fault)
            {
                section.Fault(key, fault.Message);
            }
        }
    }
}
