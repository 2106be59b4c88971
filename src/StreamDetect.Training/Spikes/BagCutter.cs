using System.Numerics.Tensors;
using StreamDetect.Signal;

namespace StreamDetect.Training.Spikes;

/// <summary>Cuts examples into bags. For training it varies them, so that neither a rhythm nor a ward's background stands in for a discharge.</summary>
internal sealed class BagCutter(int steps, Example[] backgrounds, Random random)
{
    private const int Length = SpikeSettings.WindowSamples;
    private const double MarkErrorSamples = 0.1 * SpikeSettings.RateHz;

    // Only a recording without any discharge can lend its background.
    private readonly Example[] donors = [.. backgrounds.Where(example => example.Recording is { Marks: [], Unlabelled: [] })];

    public Bag Plain(Example example) => Cut(example, Length / 2, speed: 1, vary: false);

    public Bag Varied(Example example) => Cut(example, Between(0.15, 0.85) * Length, speed: Math.Exp(Between(-0.2, 0.35)), vary: true);

    private Bag Cut(Example example, double position, double speed, bool vary)
    {
        var recording = example.Recording;
        speed = Math.Min(speed, (double)recording.Samples / Length);
        var start = Math.Clamp(example.CentreSample - (position * speed), 0, Math.Max(0, recording.Samples - (Length * speed)));
        var samples = new float[recording.Channels.Length * Length];
        for (var channel = 0; channel < recording.Channels.Length; channel++)
        {
            Read(recording.Channels[channel], start, speed, samples.AsSpan(channel * Length, Length));
        }

        if (vary)
        {
            Vary(samples, example.IsDischarge, (example.CentreSample - start) / speed);
        }

        for (var offset = 0; offset < samples.Length; offset += Length)
        {
            ZScore.Apply(samples.AsSpan(offset, Length));
        }

        var stepSamples = speed * Length / steps;
        var counted = Enumerable.Range(0, steps).Select(step => start + ((step + 0.5) * stepSamples)).Select(sample =>
            Math.Abs(sample - example.CentreSample) <= (example.IsDischarge ? Math.Max(MarkErrorSamples, stepSamples) : stepSamples)
            || (!example.IsDischarge && recording.IsBackground((int)sample)));
        return new Bag(samples, [.. counted]);
    }

    private void Vary(float[] samples, bool isDischarge, double centre)
    {
        var draw = donors.Length > 0 ? random.NextDouble() : 1;
        if (isDischarge && draw < 0.3)
        {
            var level = Deviation(samples);
            Isolate(samples, centre);
            AddBackground(samples, level * Between(0.3, 0.7));
        }
        else if (draw < 0.6)
        {
            AddBackground(samples, Deviation(samples) * Between(0.1, 0.6));
        }

        // In a bipolar chain, a discharge points up on one side of its focus and down on the other.
        TensorPrimitives.Multiply(samples, random.Next(2) == 0 ? 1 : -1, samples);
    }

    // Keeps one discharge and its slow wave, which makes a sporadic spike out of a periodic one.
    private static void Isolate(float[] samples, double centre)
    {
        var taper = new float[Length];
        for (var i = 0; i < Length; i++)
        {
            var seconds = (i - centre) / SpikeSettings.RateHz;
            taper[i] = (float)Math.Clamp(Math.Min((seconds + 0.25) / 0.12, (0.45 - seconds) / 0.2), 0, 1);
        }

        for (var offset = 0; offset < samples.Length; offset += Length)
        {
            TensorPrimitives.Multiply(samples.AsSpan(offset, Length), taper, samples.AsSpan(offset, Length));
        }
    }

    private void AddBackground(float[] samples, double microvolts)
    {
        var donor = donors[random.Next(donors.Length)];
        var channels = donor.Recording.Channels;
        var start = Math.Min(donor.CentreSample, donor.Recording.Samples - Length);
        var background = new float[samples.Length];
        for (var channel = 0; channel < samples.Length / Length; channel++)
        {
            TensorPrimitives.ConvertToSingle(channels[channel % channels.Length].AsSpan(start, Length), background.AsSpan(channel * Length, Length));
        }

        TensorPrimitives.MultiplyAdd(background, (float)(microvolts / Math.Max(Deviation(background), 1e-3)), samples, samples);
    }

    private static void Read(Half[] channel, double start, double speed, Span<float> window)
    {
        var first = (int)start;
        Span<float> source = stackalloc float[Math.Min((int)(Length * speed) + 3, channel.Length - first)];
        TensorPrimitives.ConvertToSingle(channel.AsSpan(first, source.Length), source);
        for (var i = 0; i < window.Length; i++)
        {
            var at = start - first + (i * speed);
            var before = Math.Min((int)at, source.Length - 2);
            window[i] = float.Lerp(source[before], source[before + 1], (float)(at - before));
        }
    }

    private static float Deviation(ReadOnlySpan<float> centred) => MathF.Sqrt(TensorPrimitives.SumOfSquares(centred) / centred.Length);

    private double Between(double low, double high) => low + ((high - low) * random.NextDouble());
}
