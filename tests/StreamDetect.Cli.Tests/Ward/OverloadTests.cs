using Onnx;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Scheduling;
using StreamDetect.Server.Settings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class OverloadTests : BedScene
{
    [Fact]
    public async Task Spikes_that_fall_behind_are_shed_with_one_alarm_while_seizures_go_on_and_come_back_by_themselves()
    {
        var heavy = Ward.Folder.PathOf("heavy.onnx");
        ModelFile.Write(HeavySpikeModel(), ModelFile.ReadCard(ShippedModels.Paths[1]) with { Name = "heavy" }, heavy);
        (Ward.Setting["Models__0"], Ward.Setting["Models__1"]) = (WriteModel("eager"), heavy);
        Ward.Setting["Sensitivity"] = "anything";
        await Ward.ServeAsync();
        using var stop = new CancellationTokenSource();
        var playing = Ward.Offer("bed-1", () => new SimulatedEeg(new() { Seed = 1, ArtefactsPerMinute = 0 }), speed: 1).PlayAsync(cancellation: stop.Token);

        var overload = await AlarmAsync(AlarmKind.Overloaded, "spike detection is off on 1 bed.");

        Assert.Equal(("", AlarmPriority.Low), (overload.Bed, overload.Priority));
        Assert.Null((await Ward.BedAsync("bed-1", _ => true)).SpikeRate);
        File.Copy(ShippedModels.Paths[1], heavy + ".new");
        File.Move(heavy + ".new", heavy, overwrite: true);
        await AlarmAsync(AlarmKind.Seizure);
        await ClearedAsync(overload);
        var bed = await Ward.BedAsync("bed-1", bed => bed.SpikeRate is not null);
        Assert.InRange(bed.SpikeRate.BasisSeconds, 1, bed.AnalysedSeconds - 3);
        await AssertEveryWindowScoredOnceAsync("bed-1");
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => playing);
    }

    [Fact]
    public async Task Hung_turns_on_every_core_hold_up_no_other_bed()
    {
        using var models = new WardModels(new DaemonSettings { Provider = InferenceProvider.Cpu, Models = [ShippedModels.Paths[0]] });
        var threads = new AnalysisThreads(models);
        var (release, spikeRan) = (new TaskCompletionSource(), new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        var (hanging, begun) = (Environment.ProcessorCount + 1, 0);
        try
        {
            for (var bed = 0; bed < hanging; bed++)
            {
                threads.NextSeizureTurn().OnCompleted(() =>
                {
                    Interlocked.Increment(ref begun);
                    release.Task.Wait();
                });
            }

            await TestWard.UntilAsync(() => Task.FromResult(Volatile.Read(ref begun) == hanging));
            threads.NextSeizureTurn().OnCompleted(() => threads.QueueSpikeTurn(spikeRan.SetResult));

            await spikeRan.Task.WaitAsync(TimeSpan.FromMinutes(3), Cancel);
        }
        finally
        {
            release.SetResult();
        }
    }

    [Fact]
    public void A_fast_replay_is_due_later_than_it_arrives_and_a_live_stream_loses_the_lead_of_a_burst()
    {
        var (time, second) = (new RealTime(TimeProvider.System), TimeProvider.System.TimestampFrequency);
        double Lead(int start, int arrival) =>
            ((double)time.DueAt(new Chunk([0], 1, TimeSpan.FromSeconds(start), TimeSpan.FromSeconds(start + 1), FollowsGap: false, arrival * second)) / second) - arrival;

        double[] burst = [.. Enumerable.Range(0, 11).Select(start => Lead(start, arrival: 0))];
        double[] live = [.. Enumerable.Range(11, 45).Select(start => Lead(start, arrival: start - 10))];

        Close.Equal([0, 8, 7.8, 0], [burst[0], burst[^1], live[0], live[^1]], 1e-6);
    }

    /// <summary>The shipped graph, after a chain of matrix products whose size follows the rows: light for the probe at loading, and seconds for a bed.</summary>
    private static ModelProto HeavySpikeModel()
    {
        var model = ModelProto.Parser.ParseFrom(File.ReadAllBytes(ShippedModels.Paths[1]));
        var graph = model.Graph;
        graph.Initializer.Add(new TensorProto { Name = "t.scale", DataType = (int)TensorProto.Types.DataType.Int64, Dims = { 2 }, Int64Data = { 100, 100 } });
        graph.Initializer.Add(new TensorProto { Name = "t.first", DataType = (int)TensorProto.Types.DataType.Int64, Dims = { 2 }, Int64Data = { 0, 0 } });
        (string Operator, string[] Inputs, string Output)[] nodes =
        [
            ("Shape", [graph.Input[0].Name], "t.shape"), ("Gather", ["t.shape", "t.first"], "t.rows"), ("Mul", ["t.rows", "t.scale"], "t.size"),
            ("ConstantOfShape", ["t.size"], "t.0"),
            .. Enumerable.Range(0, 16).Select(step => ("MatMul", new[] { $"t.{step}", "t.0" }, $"t.{step + 1}")),
            ("ReduceMax", ["t.16"], "t.peak"), ("Squeeze", ["t.peak"], "t.zero"), ("Add", [graph.Output[0].Name, "t.zero"], "t.score"),
        ];
        graph.Node.AddRange(nodes.Select(node => new NodeProto { OpType = node.Operator, Input = { node.Inputs }, Output = { node.Output } }));
        graph.Output[0].Name = "t.score";
        return model;
    }
}
