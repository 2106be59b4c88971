using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using StreamDetect.Alarms.Journal;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

internal static class AlarmFilters
{
    /// <summary>Narrows a query to a request's kinds, verdicts and times.</summary>
    public static AlarmQuery FilteredBy(this AlarmQuery query, ListAlarmsRequest request)
    {
        var (from, before) = (TimeOf(request.StartTime, "start"), TimeOf(request.EndTime, "end"));
        return from > before ? throw Refusal.Of(StatusCode.InvalidArgument, "The end time is before the start time.") : query with
        {
            Kinds = request.Kinds.Count == 0 ? null : [.. request.Kinds.Distinct().Select(Known<AlarmKind, Alarms.AlarmKind>)],
            Verdicts = request.Verdicts.Count == 0 ? null : [.. request.Verdicts.Distinct().Select(VerdictOf)],
            RaisedFrom = from,
            RaisedBefore = before,
        };
    }

    private static Alarms.Verdict? VerdictOf(Verdict verdict) => verdict == Verdict.Unspecified ? null : Known<Verdict, Alarms.Verdict>(verdict);

    private static TStored Known<TAsked, TStored>(TAsked asked)
        where TAsked : struct, System.Enum
        where TStored : struct, System.Enum => System.Enum.TryParse<TStored>(System.Enum.GetName(asked), out var stored)
        ? stored
        : throw Refusal.Of(StatusCode.InvalidArgument, $"Alarms cannot be listed by the {typeof(TAsked).Name} {asked}.");

    private static DateTimeOffset? TimeOf(Timestamp? time, string which)
    {
        try
        {
            return time?.ToDateTimeOffset();
        }
        catch (InvalidOperationException)
        {
            throw Refusal.Of(StatusCode.InvalidArgument, $"The {which} time is not a valid timestamp.");
        }
    }
}
