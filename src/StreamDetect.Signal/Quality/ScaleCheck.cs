namespace StreamDetect.Signal;

/// <summary>Judges whether a montage's amplitude can be EEG, half a second at a time. Offsets play no part.</summary>
internal sealed class ScaleCheck(Derivation derivation)
{
    // Peak to peak. An amplifier's own noise is above the first, and the largest seizures are well below the second.
    private const float SmallestMicrovolts = 0.3f;
    private const float LargestMicrovolts = 10_000;
    private const int StretchesToChange = 6;
    private const string Cure = " The Unit setting (--unit for a file) corrects a unit.";

    // A reversed pair is as large as the stored one.
    private readonly ExtentMeter extents = new([.. derivation.Terms.Select(term => term.Plus == Derivation.NoChannel ? (term.Minus, term.Plus) : (term.Plus, term.Minus))]);
    private readonly float[] sizes = new float[derivation.Terms.Count];
    private int contraryStretches;

    public string? Problem { get; private set; }

    /// <summary>Implausible now, though perhaps not yet for long enough.</summary>
    public bool IsSuspect => Problem is not null || contraryStretches > 0;

    public void Add(ReadOnlySpan<float> frames, int width) => extents.Add(frames, width);

    /// <summary>Whether the stretch could be EEG.</summary>
    public bool EndStretch()
    {
        var live = 0;
        for (var channel = 0; channel < sizes.Length; channel++)
        {
            if (extents[channel].PeakToPeak is > 0 and var size)
            {
                sizes[live++] = size;
            }
        }

        extents.Reset();

        // Wrong units touch every channel, and bad electrodes only some: so three quarters must agree.
        sizes.AsSpan(0, live).Sort();
        var seen = 2 * live > sizes.Length ? Explain(sizes[(live - 1) / 4], sizes[live - 1 - ((live - 1) / 4)]) : null;
        contraryStretches = (seen is null) == (Problem is null) ? 0 : contraryStretches + 1;
        if (contraryStretches == StretchesToChange)
        {
            (Problem, contraryStretches) = (seen, 0);
        }

        return seen is null;
    }

    private string? Explain(float small, float large)
    {
        // A signal near a limit must not come and go.
        var margin = Problem is null ? 1 : 2;
        return large < SmallestMicrovolts / 100 ? "The signal is far too small for EEG: it is probably in volts, but declared as microvolts." + Cure
            : large < SmallestMicrovolts * margin ? "The signal is too small for EEG: it is probably in millivolts, but declared as microvolts." + Cure
            : small > LargestMicrovolts * 100 ? "The signal is far too large for EEG: it is probably in microvolts, but declared as volts." + Cure
            : small > LargestMicrovolts / margin ? "The signal is too large for EEG: it is probably in microvolts but declared as millivolts, or in raw counts, or the ground is off." + Cure
            : null;
    }
}
