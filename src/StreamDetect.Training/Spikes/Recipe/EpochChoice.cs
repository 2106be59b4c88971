namespace StreamDetect.Training.Spikes;

/// <summary>Which weights a run keeps, and when it stops.</summary>
internal static class EpochChoice
{
    public static RunState After(RunState state, EpochRecord record, Dictionary<string, float[]> weights, SpikeSettings settings)
    {
        var next = state with { Curve = [.. state.Curve, record] };
        if (settings.Keep == KeptWeights.Best && state.Curve.Any(earlier => earlier.Epoch >= 1 && earlier.ValidationFBeta > record.ValidationFBeta))
        {
            return next;
        }

        var averaged = record.Epoch - (settings.Epochs * 2 / 3);
        if (settings.Keep == KeptWeights.Average && averaged > 1)
        {
            weights = state.Kept.Unpack().ToDictionary(
                pair => pair.Key, pair => pair.Value.Zip(weights[pair.Key], (mean, value) => mean + ((value - mean) / averaged)).ToArray());
        }

        return next with { Kept = PackedWeights.Of(weights), KeptEpoch = record.Epoch };
    }

    public static bool IsOver(IReadOnlyList<EpochRecord> curve, SpikeSettings settings)
    {
        var firstBest = curve.Where(record => record is { Epoch: >= 1, ValidationFBeta: not null }).MaxBy(record => record.ValidationFBeta);
        return curve[^1].Epoch >= settings.Epochs || curve[^1].Epoch - firstBest?.Epoch >= settings.Patience;
    }
}
