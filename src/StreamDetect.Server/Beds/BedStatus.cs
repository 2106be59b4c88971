using StreamDetect.V1;

namespace StreamDetect.Server.Beds;

internal readonly record struct BedStatus(BedState State, string? Problem = null)
{
    public static BedStatus Starting => new(BedState.Starting);

    public static BedStatus Analysing => new(BedState.Analysing);

    public static BedStatus Lost(string why) => new(BedState.StreamLost, why);

    public static BedStatus NotAnalysed(string why) => new(BedState.NotAnalysed, why);
}
