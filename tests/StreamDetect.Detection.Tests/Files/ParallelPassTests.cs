using Onnx;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Tests.Files;

public sealed class ParallelPassTests : IDisposable
{
    private const int LostAtFrame = 12 * 256;
    private const int GapAtFrame = 50 * 256;

    private static readonly SimulationPlan Plan = new()
    {
        Seed = 1,
        Duration = TimeSpan.FromSeconds(64.3),
        Events =
        [
            new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(3)) { Electrode = "T7", Microvolts = 200 },
            new PlannedEvent(ActivityKind.GeneralisedSeizure, TimeSpan.FromSeconds(25), TimeSpan.FromSeconds(20)),
        ],
    };

    private readonly ScratchFolder scratch = new();
    private readonly List<StagedModel> models = [.. ShippedModels.Paths.Select(path => StagedModel.Load(path, InferenceProvider.Cpu))];

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        models.ForEach(model => model.Dispose());
        scratch.Dispose();
    }

    [Fact]
    public void Any_number_of_cores_hears_exactly_what_a_pipeline_alone_does()
    {
        var uncut = ModelProto.Parser.ParseFrom(File.ReadAllBytes(ShippedModels.Paths[0]));
        uncut.Graph.ValueInfo.Clear();
        ModelFile.Write(uncut, models[0].Model.Card, scratch.PathOf("uncut.onnx"));
        models.Add(StagedModel.Load(scratch.PathOf("uncut.onnx"), InferenceProvider.Cpu));
        Assert.Equal([true, true, false], models.Select(model => model.FirstStage is not null));

        var alone = models.ConvertAll(model =>
        {
            using var source = new BrokenEeg();
            var heard = new Heard();
            new Pipeline(model.Model, source.Layout, heard).Run(source, cancellation: Stop);
            return heard;
        });
        Assert.NotEmpty(alone[0].Detections);
        Assert.NotEmpty(alone[1].Spikes);
        Assert.True(alone[0].Windows.DistinctBy(window => window.UsableChannels).Count() > 1);

        foreach (var cores in (int[])[1, 8])
        {
            using var source = new BrokenEeg();
            var heard = models.ConvertAll(_ => new Heard());
            ParallelPass.Run(source, models.Zip(heard, (model, own) => (model, new Pipeline(model.Model, source.Layout, own))), cores, cancellation: Stop);
            Assert.All(alone.Zip(heard), pair =>
            {
                Assert.Equal(pair.First.Windows, pair.Second.Windows);
                Assert.Equivalent(pair.First.Detections, pair.Second.Detections, strict: true);
                Assert.Equivalent(pair.First.Spikes, pair.Second.Spikes, strict: true);
            });
        }
    }

    [Fact]
    public void A_fault_in_reading_or_in_a_listener_or_a_cancellation_ends_the_pass_as_itself()
    {
        using var cancelled = new CancellationTokenSource();

        Assert.Throws<IOException>(() => Run(new Heard(), () => throw new IOException(), Stop));
        Assert.Throws<InvalidOperationException>(() => Run(new FailingListener(), null, Stop));
        Assert.ThrowsAny<OperationCanceledException>(() => Run(new Heard(), cancelled.Cancel, cancelled.Token));

        void Run(IDetectionListener listener, Action? atGap, CancellationToken cancellation)
        {
            using var source = new BrokenEeg(atGap);
            ParallelPass.Run(source, [(models[0], new Pipeline(models[0].Model, source.Layout, listener))], 1, cancellation: cancellation);
        }
    }

    private sealed class FailingListener : IDetectionListener
    {
        public void OnWindow(in WindowScore window) => throw new InvalidOperationException();
    }

    /// <summary>The plan's EEG with one lost sample and a gap of a minute.</summary>
    private sealed class BrokenEeg(Action? atGap = null) : IEegSource
    {
        private readonly SimulatedEeg eeg = new(Plan);
        private int position;

        public SignalLayout Layout => eeg.Layout;

        public TimeSpan? Duration => eeg.Duration + TimeSpan.FromMinutes(1);

        public EegBlock Read(Span<float> frames)
        {
            var (isAtGap, isAfterGap) = (position == GapAtFrame, position >= GapAtFrame);
            (isAtGap ? atGap : null)?.Invoke();
            var block = eeg.Read(frames[..(256 * Layout.Labels.Count)]);
            frames[0] = position == LostAtFrame ? float.NaN : frames[0];
            position += block.Frames;
            return new EegBlock(block.Frames, block.Start + TimeSpan.FromMinutes(isAfterGap ? 1 : 0), isAtGap);
        }

        public void Dispose() => eeg.Dispose();
    }
}
