using System.Collections.Immutable;
using StreamDetect.Alarms;
using StreamDetect.Server.Beds;

namespace StreamDetect.Server.Scheduling;

/// <summary>Stops spike detection on beds that fall behind real time, a few at a time, and brings it back when the rest have caught up.</summary>
internal sealed class LoadShedder(WardServices ward)
{
    // The share of the beds that changes over in one step.
    private const int OneIn = 12;

    private static readonly TimeSpan CalmUnder = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan SomeShedAfter = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan AllShedAfter = TimeSpan.FromSeconds(4.5);
    private static readonly TimeSpan ResumeEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ClearsAfter = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ShortestRest = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan LongestRest = TimeSpan.FromMinutes(2);

    private readonly List<(SpikeLane Lane, TimeSpan Lateness)> running = [];
    private readonly List<SpikeLane> shed = [];
    private readonly Since lastShed = new(ward.Clock);
    private readonly Since lastStir = new(ward.Clock);
    private TimeSpan rest;
    private bool hasResumed = true;
    private (int Beds, string? Text) problem;

    /// <summary>Called by the watchdog.</summary>
    public void Review(ImmutableArray<Bed> beds)
    {
        running.Clear();
        shed.Clear();
        var worst = TimeSpan.Zero;
        foreach (var bed in beds)
        {
            if (bed.Session?.Analysis?.Spikes is not { } lane || lane is { Run: null, IsShed: false })
            {
                continue;
            }

            if (lane.IsShed)
            {
                shed.Add(lane);
            }
            else
            {
                running.Add((lane, lane.Lateness));
                worst = running[^1].Lateness > worst ? running[^1].Lateness : worst;
            }
        }

        if (worst > CalmUnder)
        {
            lastStir.Start();
            ShedTheLatest();
        }
        else if (shed.Count > 0 && lastShed.Exceeds(rest) && lastStir.Exceeds(ResumeEvery))
        {
            ResumeSome();
        }

        Report();
    }

    private void ShedTheLatest()
    {
        running.Sort((one, other) => other.Lateness.CompareTo(one.Lateness));
        for (var rank = 0; rank < running.Count && running[rank].Lateness > (rank <= running.Count / OneIn ? SomeShedAfter : AllShedAfter); rank++)
        {
            if (hasResumed)
            {
                // Each return that fails doubles the wait for the next.
                rest = lastShed.Exceeds(2 * LongestRest) ? ShortestRest : TimeSpan.FromTicks(Math.Clamp(2 * rest.Ticks, ShortestRest.Ticks, LongestRest.Ticks));
                hasResumed = false;
            }

            running[rank].Lane.Shed();
            shed.Add(running[rank].Lane);
            lastShed.Start();
        }
    }

    private void ResumeSome()
    {
        // A model that hangs on a bed is still late there.
        foreach (var lane in shed.Where(lane => lane.Lateness <= TimeSpan.Zero).Take(1 + ((running.Count + shed.Count) / OneIn)))
        {
            lane.Resume();
            lastStir.Start();
            hasResumed = true;
        }
    }

    // The alarm stands until the beds that came back have kept up for a while, so that a return that fails raises no second one.
    private void Report()
    {
        if (shed.Count > 0 && shed.Count != problem.Beds)
        {
            problem = (shed.Count, $"The machine cannot keep up, so spike detection is off on {shed.Count} {(shed.Count == 1 ? "bed" : "beds")}. Seizure detection goes on.");
        }

        if (shed.Count == 0 && lastStir.Exceeds(ClearsAfter))
        {
            problem = default;
        }

        ward.Desk.Report("", AlarmKind.Overloaded, problem.Text);
    }
}
