using StreamDetect.Detection.Gpu;

namespace StreamDetect.Detection.Tests.Inference.Gpu;

/// <summary>The batching and the failover, over a device that does the CPU's sums and fails on cue.</summary>
public sealed class GpuScorerTests
{
    private const int Beds = 20;
    private const int Windows = 30;
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    [Theory]
    [InlineData(ChannelMode.Together)]
    [InlineData(ChannelMode.PerChannel)]
    public async Task Beds_share_padded_batches_and_each_gets_its_own_results(ChannelMode mode)
    {
        var device = new Device(_ => Thread.Sleep(2));
        using var scorer = Open(device, mode, Patience);

        await AssertWardScoresAsOnCpuAsync(scorer);

        Assert.Null(scorer.Queue.Fault);
        Assert.Equal(Beds * Windows, device.Runs.Sum(run => run.Beds));
        Assert.InRange(device.Runs.Max(run => run.Beds), 2, 16);
        HashSet<int> sizes = mode == ChannelMode.Together ? [1, 2, 4, 8, 16] : [24, 48, 96, 192, 384];
        Assert.Subset(sizes, device.Runs.Select(run => run.N).ToHashSet());
    }

    [Theory]
    [InlineData("throws", "device lost")]
    [InlineData("hangs", "took more than")]
    [InlineData("spoils a score", "impossible values")]
    [InlineData("spoils a memory", "impossible values")]
    public async Task When_the_device_fails_no_window_and_no_memory_is_lost(string how, string mention)
    {
        var (runs, over) = (0, new TaskCompletionSource());
        var device = new Device(batch =>
        {
            switch (++runs < 5 ? "" : how)
            {
                case "throws": throw new InvalidOperationException("device lost");
                case "hangs": over.Task.Wait(); break;
                case "spoils a score": batch.Scores[0] = float.NaN; break;
                case "spoils a memory": batch.NextMemory[0] = float.PositiveInfinity; break;
            }
        });
        using var scorer = Open(device, ChannelMode.Together, how == "hangs" ? TimeSpan.FromMilliseconds(200) : Patience);

        await AssertWardScoresAsOnCpuAsync(scorer);

        over.SetResult();
        Assert.Contains(mention, scorer.Queue.Fault, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(float.NaN, 0)]
    [InlineData(-1e6f, 1)]
    public void A_bed_that_the_cpu_cannot_score_either_does_not_cost_the_others_the_gpu(float sample, int batches)
    {
        using var scorer = Open(new Device(_ => { }), ChannelMode.PerChannel, Patience);
        var scores = new float[1];

        scorer.Score([sample], 1, scores, [0]);

        Assert.Equal((float.NaN, null, batches), (scores[0], scorer.Queue.Fault, scorer.Queue.TakeBatchCount()));
    }

    private static GpuScorer Open(Device device, ChannelMode mode, TimeSpan longestRun) =>
        new(device, new Batch(new RowLayout(mode, 1, 1, 1, 1), joinsBeds: true), new RunningSum(), longestRun);

    private static async Task AssertWardScoresAsOnCpuAsync(GpuScorer scorer)
    {
        var ward = await Task.WhenAll(Enumerable.Range(0, Beds).Select(bed =>
            Task.Factory.StartNew(() => ScoreBed(scorer, bed), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))).WaitAsync(Patience);
        Assert.All(ward, (scores, bed) => Assert.Equal(ScoreBed(new RunningSum(), bed), scores));
    }

    private static List<float> ScoreBed(IWindowScorer scorer, int bed)
    {
        var (random, rows) = (new Random(bed), 18 + (bed % 3));
        var (all, scores, memory) = (new List<float>(), new float[rows], new float[rows]);
        for (var window = 0; window < Windows; window++)
        {
            scorer.Score([.. scores.Select(_ => random.NextSingle())], rows, scores, memory);
            all.AddRange(scores);
        }

        return all;
    }

    /// <summary>Each score rests on every window before it, so one that is lost or counted twice shows.</summary>
    private sealed class RunningSum : IWindowScorer
    {
        public int Steps => 1;

        public int MemorySize => 1;

        public void Score(float[] windows, int rows, Span<float> scores, float[]? memory = null)
        {
            for (var row = 0; row < rows; row++)
            {
                scores[row] = MathF.Sqrt((memory![row] += windows[row]) / Windows);
            }
        }
    }

    private sealed class Device(Action<Batch> afterRun) : IBatchRunner
    {
        public List<(int Beds, int N)> Runs { get; } = [];

        public void Run(Batch batch)
        {
            batch.Memory.CopyTo(batch.NextMemory, 0);
            new RunningSum().Score(batch.Windows, batch.Rows, batch.Scores, batch.NextMemory);
            Runs.Add((batch.Requests.Count, batch.Shape.N));
            afterRun(batch);
        }

        public void Dispose()
        {
        }
    }
}
