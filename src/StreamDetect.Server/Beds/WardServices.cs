using Microsoft.Extensions.Logging;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Api;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Intake;
using StreamDetect.Server.Markers;
using StreamDetect.Server.Scheduling;

namespace StreamDetect.Server.Beds;

/// <summary>What every bed shares.</summary>
internal sealed record WardServices(
    WardModels Models, AlarmDesk Desk, ClipStore Clips, Stations Stations, WardMetrics Metrics, TimeProvider Clock, ILogger<Ward> Log, WardMarkers? Markers = null)
{
    public AnalysisThreads Threads { get; } = new(Models);

    /// <summary>Empty outside a cluster.</summary>
    public Reserves Reserves { get; } = new(StreamSession.Options with { TrackClock = Markers is not null }, Clock);
}
