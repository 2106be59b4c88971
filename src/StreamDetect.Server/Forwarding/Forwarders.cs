using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Prometheus;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Forwarding;

/// <summary>Sends the journal's events to each target in the settings, at least once.</summary>
internal sealed class Forwarders
{
    private readonly AlarmDesk desk;
    private readonly IPositionStore positions;
    private readonly ILogger log;
    private readonly TimeProvider clock;
    private readonly List<Target> targets;

    public Forwarders(ForwardSettings settings, AlarmDesk desk, IPositionStore positions, CollectorRegistry registry, ILogger log, TimeProvider clock)
    {
        (this.desk, this.positions, this.log, this.clock) = (desk, positions, log, clock);
        var metrics = Metrics.WithCustomRegistry(registry);
        var backlog = metrics.CreateGauge("streamdetect_forward_backlog_events", "Events that a target has yet to take.", "target");
        var failures = metrics.CreateCounter("streamdetect_forward_failures_total", "Tries to send to a target that failed.", "target");

        // A name stands for a place in the settings, not for a URL: that may be secret, and correcting it must not lose the backlog.
        targets = [.. settings.Alertmanagers.Select((target, index) =>
            Named($"alertmanager-{index + 1}", target, (endpoint, cursor) => new AlertmanagerSender(endpoint, target.Url, settings.Ward, cursor, Pace, clock)))];
        if (settings.Webhook is { } webhook)
        {
            targets.Add(Named("webhook", webhook, (endpoint, cursor) => new WebhookSender(endpoint, webhook.Url, cursor)));
        }

        Target Named(string name, TargetSettings target, Func<Endpoint, Cursor, ISender> newSender) => new(name, target, newSender, backlog.WithLabels(name), failures.WithLabels(name));
    }

    public Pace Pace { get; init; } = new();

    /// <summary>Positions are kept in the data folder, unless the services have a store for them.</summary>
    public static Forwarders Of(IServiceProvider services)
    {
        var settings = services.GetRequiredService<DaemonSettings>();
        return new(
            settings.Forward, services.GetRequiredService<AlarmDesk>(), services.GetService<IPositionStore>() ?? new PositionFiles(settings.DataDirectory),
            services.GetRequiredService<WardMetrics>().Registry, services.GetRequiredService<ILogger<Forwarders>>(), services.GetRequiredService<TimeProvider>());
    }

    /// <summary>Returns when stopped, with its alarm cleared. It can then run again, from the positions that are stored by then.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        var healths = targets.ConvertAll(target => new TargetHealth(target.Name, Pace, clock, log, target.Failures));
        var running = Task.WhenAll(targets.Zip(healths, (target, health) => RunAsync(target, health, stop)));
        while (!stop.IsCancellationRequested)
        {
            Report(string.Join(' ', healths.SelectMany(health => health.Problems())));
            await Task.Delay(Pace.Tick, clock, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        Report("");
        await running;
    }

    private void Report(string problems) => desk.Report("", AlarmKind.ForwardFailing, problems.Length > 0 ? problems : null);

    private async Task RunAsync(Target target, TargetHealth health, CancellationToken stop)
    {
        using var endpoint = new Endpoint(target.Settings, Pace.Answer, clock);
        var keeper = new PositionKeeper(target.Name, positions, Pace, clock, log);
        await new Forwarder(desk.Feed, cursor => target.NewSender(endpoint, cursor), keeper, health, target.Backlog, Pace, clock).RunAsync(stop);
        target.Backlog.Set(0);
    }

    private sealed record Target(string Name, TargetSettings Settings, Func<Endpoint, Cursor, ISender> NewSender, IGauge Backlog, ICounter Failures);
}
