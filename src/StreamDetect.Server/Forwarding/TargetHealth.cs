using Microsoft.Extensions.Logging;
using Prometheus;

namespace StreamDetect.Server.Forwarding;

/// <summary>What the log, the metrics and the ward hear of one target.</summary>
internal sealed class TargetHealth(string name, Pace pace, TimeProvider clock, ILogger log, ICounter failures)
{
    private static readonly TimeSpan LossShownFor = TimeSpan.FromMinutes(10);

    private volatile Trouble? failing;
    private volatile Trouble? loss;
    private volatile Trouble? placeless;

    /// <summary>For the alarm. The words change only with the cause, since each change is one more event.</summary>
    public IEnumerable<string> Problems()
    {
        if (failing is { } failure && clock.GetElapsedTime(failure.Since) >= pace.AlarmAfter)
        {
            yield return $"Alarms are not reaching {name}: {failure.Why}.";
        }

        if (placeless is { } wait && clock.GetElapsedTime(wait.Since) >= pace.AlarmAfter)
        {
            yield return $"Earlier events are not reaching {name}: {wait.Why}.";
        }

        if (loss is { } lost && clock.GetElapsedTime(lost.Since) < LossShownFor)
        {
            yield return $"Some events may never reach {name}: {lost.Why}.";
        }
    }

    /// <param name="since">When the try began.</param>
    public void Failed(string why, long since)
    {
        failures.Inc();
        if (why != failing?.Why)
        {
            log.ForwardFailing(name, why);
            failing = new(why, failing?.Since ?? since);
        }
    }

    public void Worked()
    {
        if (failing is not null)
        {
            log.ForwardRecovered(name);
            failing = null;
        }
    }

    public void Lost(string why)
    {
        log.ForwardSkipped(name, why);
        loss = new(why, clock.GetTimestamp());
    }

    public void AwaitsPosition(bool awaits) => placeless = awaits ? new("its position cannot be read", clock.GetTimestamp()) : null;

    private sealed record Trouble(string Why, long Since);
}
