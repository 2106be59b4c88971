using System.Numerics;
using CsCheck;

namespace StreamDetect.Recordings.Tests;

public sealed class SimulatedEegTests
{
    private const int Rate = 256;

    private static readonly SimulationPlan Quiet = new() { Seed = 3, RateHz = Rate, Duration = Seconds(60), ArtefactsPerMinute = 0 };

    [Fact]
    public void The_size_of_reads_never_changes_a_sample()
    {
        var plan = Quiet with
        {
            Duration = Seconds(6),
            ArtefactsPerMinute = 60,
            Events = [.. Enum.GetValues<ActivityKind>().Select(kind => new PlannedEvent(kind, Seconds(0.1), Seconds(2)) { RepeatEvery = Seconds(3) })],
        };
        var whole = new SimulatedEeg(plan).ReadAll(6 * Rate);
        Assert.Equal(6 * Rate * 19, whole.Length);
        Gen.Int[1, 700].Array[1, 5].Seeded().Sample(sizes => whole.SequenceEqual(new SimulatedEeg(plan).ReadAll(sizes)), iter: 20, threads: 1);
        Assert.NotEqual(whole, new SimulatedEeg(plan with { Seed = 4 }).ReadAll());
    }

    [Theory]
    [InlineData(1, 100)]
    [InlineData(2, 256)]
    [InlineData(3, 487.5)]
    [InlineData(4, 5000)]
    public void The_background_is_like_real_eeg_at_any_rate(int seed, double rateHz)
    {
        var eeg = Electrodes(Quiet with { Seed = seed, RateHz = rateHz, Duration = Seconds(30) });
        Assert.InRange(Rms(Minus(eeg("C3"), eeg("P3"))), 4, 25);
        Assert.InRange(Power(eeg("Cz"), 1, 3, rateHz) / Power(eeg("Cz"), 30, 32, rateHz), 10, 1000);
        Assert.InRange(Power(eeg("O1"), 8, 12, rateHz) / Power(eeg("Fz"), 8, 12, rateHz), 2, 1000);
        Assert.True(Rms(Minus(eeg("Fp1"), eeg("F3"))) < Rms(Minus(eeg("Fp1"), eeg("P4"))));
    }

    [Fact]
    public void A_focal_seizure_slows_grows_and_spreads()
    {
        var added = Added(new PlannedEvent(ActivityKind.FocalSeizure, Seconds(10), Seconds(40)) { Electrode = "T3", Microvolts = 200 });
        Range early = (11 * Rate)..(15 * Rate), late = (44 * Rate)..(48 * Rate);
        Assert.InRange(PeakHz(added("T7")[early]), 4.5, 8.5);
        Assert.InRange(PeakHz(added("T7")[late]), 1.5, 4);
        Assert.True(Rms(added("T7")[late]) > 1.3 * Rms(added("T7")[early]));
        Assert.True(Rms(added("T7")[early]) > 4 * Rms(added("T8")[early]));
        Assert.True(Rms(added("T8")[late]) > 2 * Rms(added("T8")[early]));
        Assert.Equal(0, Rms([.. added("T7")[..(10 * Rate)], .. added("T7")[(50 * Rate)..]]), 1e-3);
    }

    [Theory]
    [InlineData(ActivityKind.Spindle, 11, 15.5)]
    [InlineData(ActivityKind.ThetaBurst, 2, 7.5)]
    [InlineData(ActivityKind.SlowWaves, 0.25, 7.5)]
    [InlineData(ActivityKind.KComplex, 0.25, 2.5)]
    [InlineData(ActivityKind.VertexWave, 1, 5)]
    public void Each_wave_of_sleep_has_its_frequency_and_is_larger_at_the_vertex_than_behind(ActivityKind kind, double lowestHz, double highestHz)
    {
        var added = Added(new PlannedEvent(kind, Seconds(1), Seconds(20)));
        Assert.InRange(PeakHz(added("Cz")[..(4 * Rate)]), lowestHz, highestHz);
        Assert.True(Rms(added("Cz")) > 1.5 * Rms(added("O1")));
    }

    [Fact]
    public void Sleep_has_no_alpha_and_no_brain_is_silence()
    {
        Assert.True(Power(Electrodes(Quiet)("O1"), 8, 12, Rate) > 3 * Power(Electrodes(Quiet with { Brain = BrainState.Asleep })("O1"), 8, 12, Rate));
        Assert.Equal(0, Rms(Electrodes(Quiet with { Brain = BrainState.None })("O1")));
    }

    [Fact]
    public void A_generalised_seizure_is_near_3_hz_on_both_sides()
    {
        var added = Added(new PlannedEvent(ActivityKind.GeneralisedSeizure, Seconds(0), Seconds(60)));
        Assert.InRange(PeakHz(added("Fz")[(20 * Rate)..(24 * Rate)]), 2.25, 3.5);
        Assert.InRange(Rms(added("F3")) / Rms(added("F4")), 0.7, 1.4);
    }

    [Fact]
    public void A_spike_peaks_at_its_true_time_and_is_a_dipole()
    {
        var added = Added(new PlannedEvent(ActivityKind.Spike, Seconds(5)) { Electrode = "F8", Microvolts = 200 });
        Assert.InRange(Array.IndexOf(added("F8"), added("F8").Min()), (5 * Rate) - 1, (5 * Rate) + 1);
        Assert.InRange(added("F8")[5 * Rate], -200, -100);
        Assert.InRange(added("T8")[5 * Rate], -110, -20);
        Assert.True(added("P3")[5 * Rate] > 5);
    }

    [Fact]
    public void Each_artefact_has_its_own_signature()
    {
        var (blink, pop, muscle, mains) = (At(ActivityKind.Blink, "Fp1"), At(ActivityKind.ElectrodePop, "C3"), At(ActivityKind.Muscle, "T7"), At(ActivityKind.Mains, "O1"));
        Assert.True(blink("Fp2").Max() > 50 && blink("O2").Max() < 10);
        Assert.True(Rms(pop("C3")) > 1 && Rms(pop("P3")) == 0);
        Assert.True(Power(muscle("T7"), 40, 44) > 5 * Power(muscle("T7"), 2, 6));
        Assert.Equal(50, PeakHz(mains("O1")[..(4 * Rate)]));

        static Func<string, double[]> At(ActivityKind kind, string electrode) => Added(new PlannedEvent(kind, Seconds(0), Seconds(60)) { Electrode = electrode });
    }

    [Fact]
    public void The_truth_lists_repeats_in_order_up_to_the_end()
    {
        PlannedEvent[] events =
        [
            new(ActivityKind.FocalSeizure, Seconds(10), Seconds(20)) { RepeatEvery = Seconds(40) },
            new(ActivityKind.Blink, Seconds(1)) { RepeatEvery = Seconds(1) },
            new(ActivityKind.Spike, Seconds(35)),
        ];
        using SimulatedEeg finite = new(Quiet with { Events = events }), endless = new(Quiet with { Events = events, Duration = null });
        Assert.Equal([(10, 20, "sz_foc"), (35, 0, "ied"), (50, 10, "sz_foc")], finite.Truth.Select(row => (row.OnsetSeconds, row.DurationSeconds, row.Type)));
        Assert.Equal(4010, endless.Truth.ElementAt(101).OnsetSeconds);
    }

    [Fact]
    public void A_senseless_plan_is_refused()
    {
        Assert.Contains("rate", Sources.Refusal(() => new SimulatedEeg(Quiet with { RateHz = 0 })));
        Assert.Contains("needs a duration", Refusal(new(ActivityKind.FocalSeizure, Seconds(1))));
        Assert.Contains("repeats", Refusal(new(ActivityKind.Spike, Seconds(1)) { RepeatEvery = TimeSpan.Zero }));
        Assert.Contains("'X9'", Refusal(new(ActivityKind.Spike, Seconds(1)) { Electrode = "X9" }));

        static string Refusal(PlannedEvent planned) => Sources.Refusal(() => new SimulatedEeg(Quiet with { Events = [planned] }));
    }

    private static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(seconds);

    private static Func<string, double[]> Electrodes(SimulationPlan plan)
    {
        var source = new SimulatedEeg(plan);
        var frames = source.ReadAll();
        return name => frames.Column(source.Layout.Labels.ToList().IndexOf(name), 19);
    }

    /// <summary>An event's own signal: the background does not depend on the events.</summary>
    private static Func<string, double[]> Added(PlannedEvent planned)
    {
        var (with, without) = (Electrodes(Quiet with { Events = [planned] }), Electrodes(Quiet));
        return name => Minus(with(name), without(name));
    }

    private static double[] Minus(double[] left, double[] right) => [.. left.Zip(right, (a, b) => a - b)];

    private static double Rms(double[] samples) => Math.Sqrt(samples.Average(value => value * value));

    private static double PeakHz(double[] samples) => Enumerable.Range(4, 240).Select(quarters => quarters / 4.0).MaxBy(hz => Power(samples, hz, hz));

    private static double Power(double[] samples, double fromHz, double toHz, double rateHz = Rate) =>
        Enumerable.Range(0, (int)((toHz - fromHz) * 8) + 1).Average(step =>
        {
            var turn = Complex.FromPolarCoordinates(1, Math.Tau * (fromHz + (step / 8.0)) / rateHz);
            return Math.Pow(samples.Aggregate(Complex.Zero, (sum, value) => (sum * turn) + value).Magnitude, 2);
        });
}
