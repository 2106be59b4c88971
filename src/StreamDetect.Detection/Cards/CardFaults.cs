using StreamDetect.Signal;

namespace StreamDetect.Detection;

internal static class CardFaults
{
    public static IEnumerable<string> Of(ModelCard card) =>
    [
        .. OfInput(card.Input),
        .. card.Task == ModelTask.Seizure
            ? card.Seizure?.Faults() ?? ["a seizure model needs a 'seizure' section"]
            : card.Spike?.Faults() ?? ["a spike model needs a 'spike' section"],
    ];

    public static IEnumerable<string> Within(string key, double value, double lowest, double highest) =>
        value >= lowest && value <= highest ? [] : [$"{key} is {value}, and must be {lowest} to {highest}"];

    private static IEnumerable<string> OfInput(ModelInput input) =>
    [
        .. OfMontage(input.Montage),
        .. Within("input.minimumChannels", input.MinimumChannels, 1, 22),
        .. Within("input.rateHz", input.RateHz, 32, SignalLayout.MaximumRateHz),
        .. Within("input.windowSeconds", input.WindowSeconds, 0.1, 120),
        .. Within("input.hopSeconds", input.HopSeconds, 1 / 32.0, input.WindowSeconds),
        .. Within("input.band.order", input.Band.Order, 1, 8),
        .. Within("input.band.lowHz", input.Band.LowHz ?? 1, 0.01, 40),
        .. Within("input.band.highHz", input.Band.HighHz ?? 1000, (input.Band.LowHz ?? 0) + 1, SignalLayout.MaximumRateHz / 2),
        .. input.Band.NotchHz?.SelectMany(notch => Within("input.band.notchHz", notch, 10, 1000)) ?? ["input.band.notchHz is missing"],
    ];

    private static IEnumerable<string> OfMontage(string montage)
    {
        try
        {
            Montage.Parse(montage);
            return [];
        }
        catch (StreamDetectException fault)
        {
            return [$"input.montage: {fault.Message}"];
        }
    }
}
