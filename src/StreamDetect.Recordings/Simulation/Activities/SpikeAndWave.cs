namespace StreamDetect.Recordings.Simulation;

/// <summary>An interictal spike of 35 to 80 ms with its slow wave. It is negative at the focus, so bipolar chains reverse phase there.</summary>
internal sealed class SpikeAndWave(Occurrence at)
    : TimedActivity(at.OnsetSeconds - PeakSeconds, 0.9, Scalp.Dipole(Scalp.Near(at.Electrode, 0.1, at.Dice), at.Dice.Between(0.4, 0.55)))
{
    private const double PeakSeconds = 0.15;

    private readonly double microvolts = at.MicrovoltsOr(100, 260);
    private readonly double spikeSeconds = at.Dice.Between(0.035, 0.08);
    private readonly double waveSeconds = at.Dice.Between(0.18, 0.35);
    private readonly double waveShare = at.Dice.Between(0.2, 0.5);

    protected override void Next(double t, Span<float> sources) =>
        sources[0] = (float)(microvolts * Shape.SpikeAndWave(t - PeakSeconds, spikeSeconds, waveSeconds, waveShare));
}
