using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Lsl;
using StreamDetect.Server.Hosting;

namespace StreamDetect.Server.Markers;

/// <summary>A marker stream for each bed, so that one patient's recording holds no other's events. It exists only while the setting is on.</summary>
internal sealed class WardMarkers : IDisposable
{
    private readonly ConcurrentDictionary<string, BedMarkers> beds = [];
    private readonly LslConfig lsl;
    private readonly ILogger log;

    public WardMarkers(LslConfig lsl, AlarmFeed feed, ILogger<WardMarkers> log)
    {
        (this.lsl, this.log) = (lsl, log);
        feed.Published += entry =>
        {
            if (entry is AlarmEvent { Alarm: { Kind: AlarmKind.Seizure, EndedAt: not null } alarm })
            {
                Of(alarm.Bed)?.AlarmEnded(alarm.Id);
            }
        };
    }

    /// <summary>Null if the bed's stream could not be opened.</summary>
    public BedMarkers? Of(string bed) => beds.GetValueOrDefault(bed);

    /// <summary>A bed is monitored even if it cannot have markers.</summary>
    public void AddBed(string bed)
    {
        try
        {
            beds[bed] = new BedMarkers(bed, lsl, log);
        }
        catch (LslException fault)
        {
            log.BedWarning(bed, $"it has no marker stream. {fault.Message}");
        }
    }

    public void RemoveBed(string bed)
    {
        if (beds.TryRemove(bed, out var markers))
        {
            markers.Dispose();
        }
    }

    public void Dispose()
    {
        foreach (var bed in beds.Keys)
        {
            RemoveBed(bed);
        }
    }
}
