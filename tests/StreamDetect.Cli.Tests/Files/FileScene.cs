using Onnx;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Files;

/// <summary>A scratch folder with simulated recordings, and models that only measure amplitude, so that retraining cannot break a test.</summary>
public abstract class FileScene : IDisposable
{
    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static Task<Outcome> RunAsync(params string[] arguments) => ChildProcess.RunAsync("streamdetect", arguments);

    private protected static PlannedEvent Seizure(double onsetSeconds) =>
        new(ActivityKind.FocalSeizure, TimeSpan.FromSeconds(onsetSeconds), TimeSpan.FromSeconds(20)) { Electrode = "T7", Microvolts = 600 };

    private protected string WriteRecording(string name, double seconds, params PlannedEvent[] events)
    {
        using var eeg = new SimulatedEeg(new SimulationPlan { Duration = TimeSpan.FromSeconds(seconds), ArtefactsPerMinute = 0, Events = events });
        EdfWriter.Write(Folder.PathOf(name), eeg, new DateTime(2030, 1, 2, 3, 4, 5), [new Annotation(1.5, 2, "eyes closed")]);
        return Folder.PathOf(name);
    }

    /// <summary>Its score passes one half where a channel passes 100 microvolts.</summary>
    private protected string WriteModel(ModelTask task)
    {
        var graph = new GraphProto
        {
            Name = "amplitude",
            Input = { Floats("x", -1, 1, 1, task == ModelTask.Seizure ? 1280 : 128) },
            Output = { Floats("score", -1) },
            Initializer = { new TensorProto { Name = "half", DataType = (int)TensorProto.Types.DataType.Float, FloatData = { 100 } } },
            Node =
            {
                new NodeProto { OpType = "Abs", Input = { "x" }, Output = { "size" } },
                new NodeProto
                {
                    OpType = "ReduceMax",
                    Input = { "size" },
                    Output = { "peak" },
                    Attribute =
                    {
                        new AttributeProto { Name = "axes", Type = AttributeProto.Types.AttributeType.Ints, Ints = { 1, 2, 3 } },
                        new AttributeProto { Name = "keepdims", Type = AttributeProto.Types.AttributeType.Int, I = 0 },
                    },
                },
                new NodeProto { OpType = "Add", Input = { "peak", "half" }, Output = { "sum" } },
                new NodeProto { OpType = "Div", Input = { "peak", "sum" }, Output = { "score" } },
            },
        };
        var card = new ModelCard
        {
            Name = "amplitude",
            Task = task,
            Input = new ModelInput
            {
                Montage = "double-banana",
                Channels = ChannelMode.PerChannel,
                RateHz = 128,
                Band = new Band(1, 40, 2, []),
                WindowSeconds = task == ModelTask.Seizure ? 10 : 1,
                HopSeconds = 1,
                Scaling = InputScaling.Microvolts,
            },
            Seizure = task == ModelTask.Seizure ? new SeizureRule { Threshold = 0.5, Sensitivities = new Dictionary<string, double> { ["deaf"] = 0.99 } } : null,
            Spike = task == ModelTask.Spike ? new SpikeRule { Threshold = 0.5 } : null,
        };
        var path = Folder.PathOf($"{task}.onnx");
        ModelFile.Write(new ModelProto { IrVersion = 8, OpsetImport = { new OperatorSetIdProto { Version = 17 } }, Graph = graph }, card, path);
        return path;
    }

    private static ValueInfoProto Floats(string name, params long[] sizes)
    {
        var shape = new TensorShapeProto { Dim = { sizes.Select(size => size < 0 ? new() { DimParam = "N" } : new TensorShapeProto.Types.Dimension { DimValue = size }) } };
        return new ValueInfoProto { Name = name, Type = new TypeProto { TensorType = new() { ElemType = (int)TensorProto.Types.DataType.Float, Shape = shape } } };
    }
}
