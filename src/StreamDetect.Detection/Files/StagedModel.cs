using Google.Protobuf;
using Microsoft.ML.OnnxRuntime;
using Onnx;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>A model's work on a recording, in two stages: what any window can have at once, and what must wait for the window before.</summary>
public sealed class StagedModel : IDisposable
{
    private readonly GraphScorer? front;
    private readonly GraphScorer? back;

    private StagedModel(DetectionModel model, GraphScorer? front, GraphScorer? back) => (Model, this.front, this.back) = (model, front, back);

    public DetectionModel Model { get; }

    /// <summary>Null for a model whose memory takes part from the start.</summary>
    internal IWindowScorer? FirstStage => Model.MemorySize == 0 ? Model : front;

    /// <inheritdoc cref="DetectionModel.Load"/>
    public static StagedModel Load(string path, InferenceProvider provider = InferenceProvider.Auto)
    {
        var model = DetectionModel.Load(path, provider);
        GraphScorer? front = null;
        try
        {
            if (model is { MemorySize: > 0, Provider: InferenceProvider.Cpu } && ModelFile.Read(path) is var file && file.Sha256 == model.Sha256
                && GraphSplit.Of(ModelProto.Parser.ParseFrom(file.Bytes)) is { } split)
            {
                var input = model.Card.Input;
                front = new GraphScorer(split.Front.ToByteArray(), input);
                return new(model, front, new GraphScorer(split.Back.ToByteArray(), input with { WindowSeconds = split.RowSize, RateHz = 1 }));
            }
        }
        catch (Exception fault) when (fault is OnnxRuntimeException or StreamDetectException or IOException)
        {
            // The whole graph gives the same scores, on fewer cores.
            front?.Dispose();
        }

        return new(model, null, null);
    }

    public void Dispose()
    {
        front?.Dispose();
        back?.Dispose();
        Model.Dispose();
    }

    /// <param name="values">What the first stage gave, or the samples if there is none.</param>
    internal void Finish(float[] values, int rows, Span<float> scores, float[] memory)
    {
        if (Model.MemorySize == 0)
        {
            values.AsSpan(0, rows * Model.Steps).CopyTo(scores);
        }
        else if (back is null)
        {
            Model.Score(values, rows, scores, memory);
        }
        else
        {
            back.Score(values, rows, scores, memory);
            DetectionModel.RequirePossible(Model.Card, scores[..(rows * Model.Steps)]);
        }
    }
}
