using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;
using AttributeType = Onnx.AttributeProto.Types.AttributeType;
using DataType = Onnx.TensorProto.Types.DataType;
using Dimension = Onnx.TensorShapeProto.Types.Dimension;

namespace StreamDetect.Training.Onnx;

/// <summary>Writes an ONNX graph of standard operators. Each method returns the name of the value that it made.</summary>
/// <param name="graphName">The name of the graph.</param>
/// <param name="prefix">Starts the name of every value, so that the nodes can join another graph.</param>
internal sealed class GraphBuilder(string graphName, string prefix = "")
{
    private const int IrVersion = 8;
    private const int OpsetVersion = 17;

    private readonly GraphProto graph = new() { Name = graphName };

    /// <summary>A float input. In its shape a number is a fixed size, and a string such as "batch" a symbolic one.</summary>
    public string Input(string name, params object[] shape)
    {
        graph.Input.Add(Describe(name, shape));
        return name;
    }

    /// <summary>Gives a float value its public name and makes it an output.</summary>
    public void Output(string name, string value, params object[] shape)
    {
        graph.Node.Add(new NodeProto { Name = name, OpType = "Identity", Input = { value }, Output = { name } });
        graph.Output.Add(Describe(name, shape));
    }

    /// <summary>States the shape of a float value inside the graph.</summary>
    public void Declare(string value, params object[] shape) => graph.ValueInfo.Add(Describe(value, shape));

    /// <summary>A constant, row by row. Without a shape it is a vector.</summary>
    public string Floats(ReadOnlySpan<float> values, params long[] shape) => Constant(DataType.Float, values, shape);

    /// <inheritdoc cref="Floats"/>
    public string Int64s(ReadOnlySpan<long> values, params long[] shape) => Constant(DataType.Int64, values, shape);

    /// <summary>An operator with one output. An attribute is an int, a long, a float, a string, or an array of int or long.</summary>
    public string Node(string operatorName, string[] inputs, params (string Name, object Value)[] attributes)
    {
        var name = $"{prefix}{operatorName}_{graph.Node.Count}";
        graph.Node.Add(new NodeProto
        {
            Name = name,
            OpType = operatorName,
            Input = { inputs },
            Output = { name },
            Attribute = { attributes.Select(attribute => Attribute(attribute.Name, attribute.Value)) },
        });
        return name;
    }

    public ModelProto ToModel() => new()
    {
        IrVersion = IrVersion,
        ProducerName = "streamdetect-train",
        OpsetImport = { new OperatorSetIdProto { Domain = "", Version = OpsetVersion } },
        Graph = graph.Clone(),
    };

    private string Constant<T>(DataType type, ReadOnlySpan<T> values, long[] shape)
        where T : struct
    {
        shape = shape.Length == 0 ? [values.Length] : shape;
        if (shape.Aggregate((product, size) => product * size) != values.Length)
        {
            throw new ArgumentException($"{values.Length} values do not fill the shape [{string.Join(", ", shape)}].", nameof(shape));
        }

        var name = $"{prefix}constant_{graph.Initializer.Count}";
        graph.Initializer.Add(new TensorProto
        {
            Name = name,
            DataType = (int)type,
            Dims = { shape },
            RawData = ByteString.CopyFrom(MemoryMarshal.AsBytes(values)),
        });
        return name;
    }

    private static ValueInfoProto Describe(string name, object[] shape) => new()
    {
        Name = name,
        Type = new() { TensorType = new() { ElemType = (int)DataType.Float, Shape = new() { Dim = { shape.Select(Size) } } } },
    };

    private static Dimension Size(object size) => size switch
    {
        string symbol => new() { DimParam = symbol },
        int count => new() { DimValue = count },
        long count => new() { DimValue = count },
        _ => throw new ArgumentException($"A size is a whole number or a name, not {size}.", nameof(size)),
    };

    private static AttributeProto Attribute(string name, object value) => value switch
    {
        int number => new() { Name = name, Type = AttributeType.Int, I = number },
        long number => new() { Name = name, Type = AttributeType.Int, I = number },
        float number => new() { Name = name, Type = AttributeType.Float, F = number },
        string text => new() { Name = name, Type = AttributeType.String, S = ByteString.CopyFromUtf8(text) },
        int[] numbers => new() { Name = name, Type = AttributeType.Ints, Ints = { numbers.Select(number => (long)number) } },
        long[] numbers => new() { Name = name, Type = AttributeType.Ints, Ints = { numbers } },
        _ => throw new ArgumentException($"The attribute {name} cannot be a {value.GetType().Name}.", nameof(value)),
    };
}
