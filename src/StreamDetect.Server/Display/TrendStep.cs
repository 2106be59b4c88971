using System.Runtime.CompilerServices;
using StreamDetect.Signal;

namespace StreamDetect.Server.Display;

/// <summary>Ten seconds of every trend, in 92 bytes. All zeros is a step with no values.</summary>
internal struct TrendStep
{
    public const int Seconds = 10;

    public SideStep Left;
    public SideStep Right;
    public byte Spikes;
    public bool WasSearchedForSpikes;

    private const float ScoreLevels = ushort.MaxValue - 1;

    private ushort score;

    /// <summary>Negative for none.</summary>
    public readonly float Score => score == 0 ? -1 : (score - 1) / ScoreLevels;

    public static long IndexAt(TimeSpan time) => Math.Max(0, time.Ticks) / (Seconds * TimeSpan.TicksPerSecond);

    /// <summary>How many steps it takes to cover a time.</summary>
    public static long CountIn(TimeSpan time) => time > TimeSpan.Zero ? IndexAt(time - TimeSpan.FromTicks(1)) + 1 : 0;

    public void RaiseScore(float value) => score = Math.Max(score, (ushort)(1 + MathF.Round(Math.Clamp(value, 0, 1) * ScoreLevels)));
}

internal struct SideStep
{
    public Half LowerMicrovolts;
    public Half UpperMicrovolts;
    public SpectrumLevels Spectrum;

    public readonly bool HasValue => Spectrum[0] != 0;
}

/// <summary>Power densities as the API gives them: quarters of a decibel from -20 dB, with 0 for no value.</summary>
[InlineArray(SideMeter.Bins)]
internal struct SpectrumLevels
{
    private byte first;

    public static byte LevelOf(float density) => (byte)Math.Clamp(MathF.Round((40 * MathF.Log10(density)) + 80), 1, byte.MaxValue);

    public static float DensityOf(byte level) => float.Exp10((level - 80) / 40f);
}
