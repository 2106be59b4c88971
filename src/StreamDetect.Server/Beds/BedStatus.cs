using StreamDetect.V1;

namespace StreamDetect.Server.Beds;

internal readonly record struct BedStatus(BedState State, string? Problem = null)
{
    public static BedStatus Starting => new(BedState.Starting);

    public static BedStatus Analysing => new(BedState.Analysing);

    public static BedStatus Standby => new(BedState.Standby, "The bed is in standby, and is not monitored.");

    public static BedStatus Vacant(bool hasStream) =>
        new(BedState.Vacant, hasStream ? "The bed is vacant, so its live stream is not monitored." : "The bed is vacant.");

    public static BedStatus Lost(string why) => new(BedState.StreamLost, why);

    public static BedStatus NotAnalysed(string why) => new(BedState.NotAnalysed, why);
}
