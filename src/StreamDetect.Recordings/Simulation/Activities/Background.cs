namespace StreamDetect.Recordings.Simulation;

/// <summary>The 1/f activity of a waking brain, with some theta and beta: a source under each electrode, which its neighbours see too.</summary>
internal sealed class Background : Activity
{
    private readonly Dice dice;
    private readonly Source[] sources = new Source[Scalp.Count];

    public Background(double rateHz, Dice dice)
    {
        this.dice = dice;
        double size = Math.Exp(dice.Between(-0.8, 0)), width = dice.Between(0.42, 0.55), thetaHz = dice.Between(4.5, 7), betaHz = dice.Between(16, 23);
        double slow = dice.Between(6, 13), middle = dice.Between(1, 3), fast = dice.Between(0.2, 0.8), theta = dice.Between(0.8, 3), beta = dice.Between(0.6, 1.8);
        for (var i = 0; i < sources.Length; i++)
        {
            var (position, own) = (Scalp.PositionOf(i), size * dice.Between(0.8, 1.2));
            var frontal = 1 + (0.3 * position.Y);
            sources[i] = new Source
            {
                Field = Scalp.Patch(position, width),
                Slow = new Drift(0.5, rateHz),
                Middle = new Drift(4, rateHz),
                Fast = new Drift(25, rateHz),
                Theta = new Resonator(thetaHz, 3.5, rateHz),
                Beta = new Resonator(betaHz, 9, rateHz),
                Level = new Drift(0.04, rateHz),
                Gains = [.. new[] { slow * frontal, middle, fast, theta, beta * frontal }.Select(gain => (float)(gain * own))],
            };
        }
    }

    public override void Paint(Canvas canvas)
    {
        Span<float> wave = stackalloc float[Canvas.Frames];
        foreach (ref var source in sources.AsSpan())
        {
            float slow = source.Gains[0], middle = source.Gains[1], fast = source.Gains[2], theta = source.Gains[3], beta = source.Gains[4];
            for (var frame = 0; frame < wave.Length; frame++)
            {
                float white = dice.Normal(), other = dice.Normal();
                var aperiodic = (slow * source.Slow.Next(white)) + (middle * source.Middle.Next(white)) + (fast * source.Fast.Next(white));
                var rhythms = (theta * source.Theta.Next(other)) + (beta * source.Beta.Next(other));
                wave[frame] = (aperiodic + rhythms) * (1 + (0.2f * source.Level.Next(other)));
            }

            canvas.Add(wave, source.Field);
        }
    }

    private struct Source
    {
        public float[] Field;
        public float[] Gains;
        public Drift Slow;
        public Drift Middle;
        public Drift Fast;
        public Drift Level;
        public Resonator Theta;
        public Resonator Beta;
    }
}
