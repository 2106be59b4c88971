using System.Net;
using Microsoft.Extensions.Logging;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Server.Hosting;
using StreamDetect.Signal;

namespace StreamDetect.Server.Markers;

/// <summary>One bed's marker stream. It outlasts the bed's EEG streams and admissions, and never waits for an inlet.</summary>
internal sealed class BedMarkers(string bed, LslConfig lsl, ILogger log) : IDisposable
{
    private readonly Lock gate = new();
    private readonly string plainBed = PlainText.OneLine(bed);
    private readonly StreamOutlet outlet = new(Describe(bed), lsl);
    private StampMap? stamps;
    private (string AlarmId, double EndStamp)? seizure;
    private bool hasWarned;
    private bool isClosed;

    /// <summary>Sample time starts again. The caller fills the map.</summary>
    public StampMap StreamStarted(double rateHz)
    {
        using var held = gate.EnterScope();
        hasWarned = false;
        return stamps = new StampMap(rateHz);
    }

    public void SpikeFound(Spike spike)
    {
        using var held = gate.EnterScope();
        Send($"spike_{WardMetrics.Label(spike.Side)}", StampOf(spike.Time));
    }

    /// <param name="alarmId">The alarm that the detection raised or continued.</param>
    public void SeizureDetected(string alarmId, SeizureDetection detection)
    {
        using var held = gate.EnterScope();
        if (seizure?.AlarmId != alarmId)
        {
            // The last alarm's end may still be on its way through the journal.
            EndSeizure();
            Send("seizure_onset", StampOf(detection.Start));
            Send("seizure_alarm", StampOf(detection.DecidedAt));
        }

        seizure = (alarmId, StampOf(detection.End));
    }

    public void AlarmEnded(string alarmId)
    {
        using var held = gate.EnterScope();
        if (seizure?.AlarmId == alarmId)
        {
            EndSeizure();
        }
    }

    public void Dispose()
    {
        using var held = gate.EnterScope();
        isClosed = true;
        outlet.Dispose();
    }

    private static StreamInfo Describe(string bed)
    {
        // liblsl finds a restarted stream by a query that an apostrophe would break.
        var name = PlainText.OneLine(bed).Replace('\'', '\u2019');
        return new StreamInfo($"{name} StreamDetect", "Markers", 1, 0, ChannelFormat.String)
        {
            SourceId = $"streamdetect-markers:{Dns.GetHostName()}:{name}",
            Channels = [new ChannelInfo("Event", "", "Marker")],
        };
    }

    private void EndSeizure()
    {
        if (seizure is { } ended)
        {
            seizure = null;
            Send("seizure_end", ended.EndStamp);
        }
    }

    private double StampOf(TimeSpan sampleTime)
    {
        var (stamp, isByArrival) = stamps!.StampOf(sampleTime);
        if (isByArrival && !hasWarned)
        {
            hasWarned = true;
            log.BedWarning(bed, "markers are timed by the samples' arrival, as the sender gives no stamps or answers no clock probes. Let UDP reach its LSL ports.");
        }

        return stamp;
    }

    private void Send(string kind, double stamp)
    {
        if (!isClosed)
        {
            outlet.PushStrings([$"{kind} {plainBed}"], stamp);
        }
    }
}
