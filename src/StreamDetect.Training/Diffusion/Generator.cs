using Google.Protobuf;
using Microsoft.ML.OnnxRuntime;
using Onnx;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Discharges;

namespace StreamDetect.Training.Diffusion;

/// <summary>A trained generator of one event type. On disk it is one ONNX file, with the card in its metadata.</summary>
internal sealed record Generator(ModelProto Graph, GeneratorCard Card)
{
    public static Generator Read(string path)
    {
        try
        {
            var model = ModelProto.Parser.ParseFrom(File.Exists(path) ? File.ReadAllBytes(path) : throw new StreamDetectException("there is no such file"));
            var entry = model.MetadataProps.FirstOrDefault(entry => entry.Key == ModelFile.GeneratorKey) ?? throw new StreamDetectException("it is not a generator");
            model.MetadataProps.Remove(entry);
            return new Generator(model, GeneratorCard.FromJson(entry.Value));
        }
        catch (Exception fault) when (fault is InvalidProtocolBufferException or StreamDetectException)
        {
            throw new StreamDetectException($"{path}: {(fault is StreamDetectException ? fault.Message : "it is not an ONNX model, or it is cut short")}", fault);
        }
    }

    public void Write(string path)
    {
        var model = Graph.Clone();
        model.MetadataProps.Add(new StringStringEntryProto { Key = ModelFile.GeneratorKey, Value = Card.ToJson() });
        OutputFile.Replace(path, stream => model.WriteTo(stream));
    }

    /// <summary>Samples as a classifier takes them. Each is an epoch of its own, with a number that no real one has.</summary>
    public DischargeWindow[] AsWindows(IEnumerable<float[]> samples, int firstNumber = 0) =>
        [.. samples.Select((sample, index) => new DischargeWindow(sample, IsPositive: true, Card.EventType, Patient: "synthetic", Dataset: "synthetic", Epoch: -1 - firstNumber - index))];

    /// <summary>New z-scored windows. A seed gives the same ones with any number of threads.</summary>
    public float[][] Sample(int count, int seed, int threads, CancellationToken cancellation)
    {
        try
        {
            using var sampler = new Sampler(this);
            return sampler.Sample(count, seed, threads, cancellation);
        }
        catch (Exception fault) when (fault.GetBaseException() is OnnxRuntimeException cause)
        {
            throw new StreamDetectException($"The generator's graph cannot run: {cause.Message}", fault);
        }
    }
}
