namespace StreamDetect.Recordings.Simulation;

/// <summary>A sudden step that dies away, at one electrode. Having no field is what tells it from a spike.</summary>
internal sealed class ElectrodePop(Occurrence at) : TimedActivity(at.OnsetSeconds, 2.5, Scalp.Only(at.Electrode))
{
    private readonly double microvolts = at.MicrovoltsOr(80, 350) * at.Dice.Pick([-1, 1]);
    private readonly double decaySeconds = at.Dice.Between(0.05, 0.35);

    protected override void Next(double t, Span<float> sources) =>
        sources[0] = (float)(microvolts * (1 - Math.Exp(-t / 0.003)) * Math.Exp(-t / decaySeconds));
}
