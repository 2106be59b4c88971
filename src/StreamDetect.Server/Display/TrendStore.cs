using Google.Protobuf;
using StreamDetect.Signal;

namespace StreamDetect.Server.Display;

/// <summary>Steps by their number, in pages that are made when first written and reused when too old. Any thread may call it.</summary>
/// <param name="keptSteps">How many are kept before the latest.</param>
internal sealed class TrendStore(long keptSteps)
{
    private const int PageSteps = 60;

    private readonly Lock gate = new();
    private readonly Dictionary<long, TrendStep[]> pages = [];
    private bool hasLeft;
    private bool hasRight;

    public void ExpectSides(bool left, bool right)
    {
        using var held = gate.EnterScope();
        (hasLeft, hasRight) = (hasLeft || left, hasRight || right);
    }

    public void SetSides(long step, in SideStep left, in SideStep right)
    {
        using var held = gate.EnterScope();
        ref var written = ref At(step);
        (written.Left, written.Right) = (left, right);
    }

    public void RaiseScore(long step, float score)
    {
        using var held = gate.EnterScope();
        At(step).RaiseScore(score);
    }

    /// <summary>With none, it only records that the step was searched.</summary>
    public void AddSpikes(long step, int spikes)
    {
        using var held = gate.EnterScope();
        ref var written = ref At(step);
        (written.Spikes, written.WasSearchedForSpikes) = (byte.CreateSaturating(written.Spikes + spikes), true);
    }

    /// <summary>The lists of a message whose every step joins several of these. The first may lie before the start.</summary>
    public V1.Trends Read(long first, int count, int joined, bool withSides)
    {
        var trends = new V1.Trends { StepSeconds = (double)joined * TrendStep.Seconds };
        using var held = gate.EnterScope();
        for (var index = 0; index < count; index++)
        {
            var (score, spikes, searched) = (-1f, 0, 0);
            for (var part = 0; part < joined; part++)
            {
                var step = Find(first + ((long)index * joined) + part);
                (score, spikes, searched) = (Math.Max(score, step.Score), spikes + step.Spikes, searched + (step.WasSearchedForSpikes ? 1 : 0));
            }

            trends.SeizureScores.Add(score);
            trends.SpikesPerMinute.Add(searched == 0 ? -1 : spikes * 60f / TrendStep.Seconds / searched);
        }

        trends.Left = withSides && hasLeft ? ReadSide(first, count, joined, step => step.Left) : null;
        trends.Right = withSides && hasRight ? ReadSide(first, count, joined, step => step.Right) : null;
        return trends;
    }

    private V1.SideTrends ReadSide(long first, int count, int joined, Func<TrendStep, SideStep> pick)
    {
        var (side, mean, spectrogram) = (new V1.SideTrends(), new SideMean(), new byte[count * SideMeter.Bins]);
        for (var index = 0; index < count; index++)
        {
            mean.Clear();
            for (var part = 0; part < joined; part++)
            {
                mean.Add(pick(Find(first + ((long)index * joined) + part)));
            }

            var step = mean.ToStep();
            side.AeegLowerMicrovolts.Add(step.HasValue ? (float)step.LowerMicrovolts : -1);
            side.AeegUpperMicrovolts.Add(step.HasValue ? (float)step.UpperMicrovolts : -1);
            step.Spectrum[..].CopyTo(spectrogram.AsSpan(index * SideMeter.Bins));
        }

        side.Spectrogram = UnsafeByteOperations.UnsafeWrap(spectrogram);
        return side;
    }

    private TrendStep Find(long step) => step >= 0 && pages.TryGetValue(step / PageSteps, out var page) ? page[step % PageSteps] : default;

    private ref TrendStep At(long step)
    {
        if (!pages.TryGetValue(step / PageSteps, out var page))
        {
            foreach (var (number, old) in pages)
            {
                if ((number + 1) * PageSteps <= step - keptSteps)
                {
                    pages.Remove(number);
                    Array.Clear(page = old);
                }
            }

            pages[step / PageSteps] = page ??= new TrendStep[PageSteps];
        }

        return ref page[step % PageSteps];
    }
}
