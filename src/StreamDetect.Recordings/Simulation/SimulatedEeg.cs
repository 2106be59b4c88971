using StreamDetect.Recordings.Simulation;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>Simulated scalp EEG on the 19 electrodes of the 10-20 system, against a common reference.</summary>
public sealed class SimulatedEeg : IEegSource
{
    private readonly Schedule schedule;
    private readonly Canvas canvas;
    private readonly List<Activity> running;
    private readonly long totalFrames;
    private long position;

    public SimulatedEeg(SimulationPlan plan)
    {
        schedule = new Schedule(plan);
        canvas = new Canvas(plan.RateHz);
        running = plan.Brain switch
        {
            BrainState.Awake => [new Background(plan.RateHz, new Dice(plan.Seed, -1)), new AlphaRhythm(plan.RateHz, new Dice(plan.Seed, -2)), new MuscleTone(plan.RateHz, new Dice(plan.Seed, -5))],
            BrainState.Asleep => [new Background(plan.RateHz, new Dice(plan.Seed, -1))],
            _ => [],
        };
        Layout = new SignalLayout(Scalp.Electrodes, plan.RateHz);
        totalFrames = plan.Duration is { } duration ? (long)Math.Round(duration.TotalSeconds * plan.RateHz) : long.MaxValue;
        Duration = plan.Duration is null ? null : Layout.TimeOf(totalFrames);

        // The filters start from rest. Running them in keeps the first second like every other.
        for (var frame = -(long)plan.RateHz; frame < 0; frame += Canvas.Frames)
        {
            Paint(frame);
        }
    }

    public SignalLayout Layout { get; }

    public TimeSpan? Duration { get; }

    /// <summary>The ground truth in order of onset: seizures, and spikes as points. Endless if the source and its events are.</summary>
    public IEnumerable<RecordingEvent> Truth => schedule.Truth();

    public EegBlock Read(Span<float> frames)
    {
        var channels = Layout.Labels.Count;
        ArgumentOutOfRangeException.ThrowIfLessThan(frames.Length, channels);
        var block = new EegBlock((int)Math.Min(frames.Length / channels, totalFrames - position), Layout.TimeOf(position), FollowsGap: false);
        for (var done = 0; done < block.Frames;)
        {
            // Painting always takes the same steps, so the size of a read cannot change a sample.
            var first = (int)(position % Canvas.Frames);
            if (first == 0)
            {
                schedule.StartDue(Layout.TimeOf(position + Canvas.Frames).TotalSeconds, running);
                Paint(position);
            }

            var count = Math.Min(Canvas.Frames - first, block.Frames - done);
            canvas.CopyTo(frames.Slice(done * channels, count * channels), first);
            done += count;
            position += count;
        }

        return block;
    }

    public void Dispose()
    {
    }

    private void Paint(long firstFrame)
    {
        canvas.Clear(firstFrame);
        for (var i = running.Count - 1; i >= 0; i--)
        {
            running[i].Paint(canvas);
            if (running[i].EndSeconds < canvas.SecondsAt(Canvas.Frames))
            {
                running.RemoveAt(i);
            }
        }
    }
}
