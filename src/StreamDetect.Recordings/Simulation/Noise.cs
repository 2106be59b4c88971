namespace StreamDetect.Recordings.Simulation;

/// <summary>Turns white noise into a wandering value of deviation 1, with little power above the corner, at any rate.</summary>
internal struct Drift(double cornerHz, double rateHz)
{
    private readonly float keep = (float)Math.Exp(-Math.Tau * cornerHz / rateHz);
    private readonly float gain = (float)Math.Sqrt(1 - Math.Exp(-2 * Math.Tau * cornerHz / rateHz));
    private float value;

    public float Next(float white) => value = (keep * value) + (gain * white);
}

/// <summary>Turns white noise into a rhythm of deviation 1 that waxes and wanes, at any rate.</summary>
internal struct Resonator
{
    private readonly double first;
    private readonly double second;
    private readonly double gain;
    private double last;
    private double beforeLast;

    public Resonator(double centreHz, double widthHz, double rateHz)
    {
        var radius = Math.Exp(-Math.PI * widthHz / rateHz);
        first = 2 * radius * Math.Cos(Math.Tau * Math.Min(centreHz / rateHz, 0.4));
        second = -radius * radius;

        // The variance of a second-order autoregression, inverted.
        gain = Math.Sqrt((1 + second) * (((1 - second) * (1 - second)) - (first * first)) / (1 - second));
    }

    public float Next(float white)
    {
        (last, beforeLast) = ((first * last) + (second * beforeLast) + (gain * white), last);
        return (float)last;
    }
}
