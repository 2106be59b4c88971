using System.Globalization;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Rules;

/// <summary>One alarm for a sustained rate of spikes, all sides together. Only a full five minutes of signal raises or clears it.</summary>
internal sealed class SpikeRateRule(AlarmBook book)
{
    private const double RaisesPerMinute = 6;
    private const double ClearsUnderPerMinute = 3;

    private readonly Dictionary<string, RecentSpikes> recent = [];
    private readonly Dictionary<string, string> alarmIds = [];

    public void CarryOn(Alarm alarm) => alarmIds[alarm.Bed] = alarm.Id;

    public void Release(string bed)
    {
        recent.Remove(bed);
        alarmIds.Remove(bed);
    }

    public SpikeRate? RateOf(string bed) => recent.GetValueOrDefault(bed)?.Rate;

    /// <summary>Judged with the window that follows, which adds the spike's time and drops the oldest.</summary>
    public void Detected(string bed, Side side) => SpikesOf(bed).Add(side);

    public void Analysed(string bed, TimeSpan signal, Moment now)
    {
        SpikesOf(bed).Advance(signal);
        Judge(bed, now);
    }

    /// <summary>The count starts again. An alarm stands until the new stream has shown that it is over.</summary>
    public void StreamStarted(string bed) => recent.Remove(bed);

    public void Retire(string bed, Moment now)
    {
        recent.Remove(bed);
        End(bed, now);
    }

    private static string Describe(SpikeRate rate) => string.Create(
        CultureInfo.InvariantCulture,
        $"Spikes reached {rate.PerMinute:0.#} a minute over {rate.Basis.TotalMinutes} minutes: {rate.Left} left, {rate.Right} right, {rate.Both} on both sides or the midline.");

    private RecentSpikes SpikesOf(string bed) => recent.GetValueOrDefault(bed) ?? (recent[bed] = new());

    private void Judge(string bed, Moment now)
    {
        if (RateOf(bed) is not { } rate || rate.Basis < RecentSpikes.Span)
        {
            return;
        }

        if (rate.PerMinute < ClearsUnderPerMinute)
        {
            End(bed, now);
        }
        else if (rate.PerMinute >= RaisesPerMinute && !alarmIds.ContainsKey(bed))
        {
            alarmIds[bed] = book.Raise(bed, AlarmKind.SpikeRate, Describe(rate), now);
        }
    }

    private void End(string bed, Moment now)
    {
        if (alarmIds.Remove(bed, out var id))
        {
            book.End(book[id], now);
        }
    }
}
