namespace StreamDetect.Training.Spikes;

/// <summary>An unbroken stretch of EEG after the signal path. Positions are samples at the model's rate; ends are exclusive.</summary>
/// <param name="Channels">Microvolts, in half precision because all training data is held in memory.</param>
/// <param name="Unlabelled">Spans where the lack of a mark says nothing.</param>
internal sealed record SpikeRecording(string Dataset, Half[][] Channels, int[] Marks, (int Start, int End)[] Unlabelled)
{
    /// <summary>Nearer to a mark than this, the signal is still part of its discharge.</summary>
    private const int DischargeReachSamples = SpikeSettings.RateHz / 4;

    public int Samples => Channels[0].Length;

    public bool IsBackground(int sample) =>
        !Array.Exists(Marks, mark => Math.Abs(mark - sample) < DischargeReachSamples)
        && !Array.Exists(Unlabelled, span => sample >= span.Start - DischargeReachSamples && sample < span.End + DischargeReachSamples);
}
