using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Tests;

/// <summary>The same simulated EEG, in the forms that amplifiers give it, through the shipped models.</summary>
public sealed class InputFormTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Reference_order_direction_repeats_and_offsets_change_no_score(int shipped)
    {
        using var model = DetectionModel.Load(ShippedModels.Paths[shipped], InferenceProvider.Cpu);
        var plan = new SimulationPlan
        {
            Duration = TimeSpan.FromSeconds(model.Card.Input.WindowSeconds + 12),
            Events = [new PlannedEvent(ActivityKind.GeneralisedSeizure, TimeSpan.FromSeconds(5), TimeSpan.FromSeconds(20))],
        };
        using var eeg = new SimulatedEeg(plan);
        List<string> sites = [.. eeg.Layout.Labels.Select(label => ChannelLabel.Parse(label).Name!)];
        var frames = Heard.FramesOf(plan).Chunk(sites.Count).ToArray();
        var clean = Score([.. sites.Select((site, i) => new Lead(site, frame => frame[i]))]);
        Assert.True(clean.Max() - clean.Min() > 0.01);

        foreach (var random in Enumerable.Range(1, 3).Select(seed => new Random(seed)))
        {
            var offsets = sites.ConvertAll(_ => (random.NextSingle() - 0.5f) * 600_000);
            var pairs = Montage.DoubleBanana.Channels.Concat(random.GetItems([.. Montage.DoubleBanana.Channels], 4)).Select(pair => pair.Split('-'));
            Lead[][] forms =
            [
                [.. sites.Select((site, i) => new Lead($"{site}-AVG", frame => frame[i] - frame.Average())), new("ECG", frame => frame[0] * 50)],
                [.. sites.Where(site => site != "Cz").Select(site => Pair(site, "Cz"))],
                [.. pairs.Select(ends => random.Next(2) == 0 ? Pair(ends[0], ends[1]) : Pair(ends[1], ends[0]))],
                [.. sites.Select((site, i) => new Lead(site, frame => (float)((frame[i] + (double)offsets[i]) / 1e6) * 1e6f))],
            ];
            Assert.All(forms, form =>
            {
                random.Shuffle(form);
                Assert.Equal(clean, Score(form), (expected, actual) => Math.Abs(expected - actual) < 0.005);
            });
        }

        Lead Pair(string plus, string minus) => new($"{plus}-{minus}", frame => frame[sites.IndexOf(plus)] - frame[sites.IndexOf(minus)]);

        float[] Score(Lead[] leads)
        {
            var heard = new Heard();
            var pipeline = new Pipeline(model, eeg.Layout with { Labels = [.. leads.Select(lead => lead.Label)] }, heard);
            pipeline.Push([.. frames.SelectMany(frame => leads.Select(lead => lead.Read(frame)))]);
            pipeline.Finish();
            return [.. heard.Windows.Select(window => window.Score)];
        }
    }

    private sealed record Lead(string Label, Func<float[], float> Read);
}
