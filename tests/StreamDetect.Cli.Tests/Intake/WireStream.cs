using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Security;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Intake;

/// <summary>What a foreign sender puts on the wire for simulated EEG. It shares no code with our outlet.</summary>
internal sealed record WireStream(string Name, SimulationPlan Plan)
{
    // Whole microvolts, clipped so that even int8 holds the very same signal.
    private const double LargestMicrovolts = sbyte.MaxValue;

    private static readonly ConcurrentDictionary<SimulationPlan, float[]> Signals = [];

    public string Uid { get; init; } = Guid.NewGuid().ToString();

    /// <summary>Sends the simulated values as they are, neither rounded nor clipped.</summary>
    public bool IsExact { get; init; }

    public string Format { get; init; } = "float32";

    public bool IsBigEndian { get; init; }

    public (string Text, double Microvolts) Unit { get; init; } = ("microvolts", 1);

    public bool HasLabels { get; init; } = true;

    public string Identity { get; init; } = "<source_id>shared by all</source_id><hostname>amplifier</hostname>";

    /// <summary>The stamp for a sample's true time.</summary>
    public Func<double, double> Stamp { get; init; } = seconds => 1000 + seconds;

    /// <summary>The samples are held back until this completes.</summary>
    public Task Start { get; init; } = Task.CompletedTask;

    public string Describe(string session, int dataPort, int servicePort, bool full)
    {
        using var eeg = new SimulatedEeg(Plan);
        var unit = Unit.Text.Length > 0 ? $"<unit>{Unit.Text}</unit>" : "";
        var desc = full && HasLabels ? $"<desc><channels>{string.Concat(eeg.Layout.Labels.Select(label => $"<channel><label>{label}</label>{unit}</channel>"))}</channels></desc>" : "";
        return FormattableString.Invariant($"""
            <?xml version="1.0"?><info><name>{SecurityElement.Escape(Name)}</name><type>EEG</type><channel_count>{eeg.Layout.Labels.Count}</channel_count>
            <channel_format>{Format}</channel_format><nominal_srate>{eeg.Layout.RateHz}</nominal_srate><version>1.1</version><created_at>1</created_at>{Identity}
            <uid>{Uid}</uid><session_id>{session}</session_id><v4data_port>{dataPort}</v4data_port><v4service_port>{servicePort}</v4service_port>{desc}</info>
            """);
    }

    /// <summary>The answer to a feed request with its two test patterns, and then all the samples.</summary>
    public (byte[] Opening, byte[] Samples) Encode()
    {
        using var eeg = new SimulatedEeg(Plan);
        var width = eeg.Layout.Labels.Count;
        List<byte> bytes = [.. System.Text.Encoding.ASCII.GetBytes($"LSL/110 200 OK\r\nUID: {Uid}\r\nByte-Order: {(IsBigEndian ? 4321 : 1234)}\r\nData-Protocol-Version: 110\r\n\r\n")];
        Action<List<byte>, double> add = Format switch
        {
            "int8" => Add<sbyte>,
            "int16" => Add<short>,
            "int32" => Add<int>,
            "int64" => Add<long>,
            "float32" => Add<float>,
            _ => Add<double>,
        };
        var first = Format switch { "double64" => 16777217, "int8" => 1, "int16" => 257, "int32" => 65537, "int64" => 2147483649.0, _ => 0 };
        foreach (var pattern in (int[])[4, 2])
        {
            AddStamp(bytes, 123456.789);
            for (var channel = 0; channel < width; channel++)
            {
                add(bytes, (first + pattern + channel) * (channel % 2 == 0 ? 1 : -1));
            }
        }

        var (samples, microvolts) = (new List<byte>(), Signals.GetOrAdd(Plan, Simulate));
        for (var index = 0; index < microvolts.Length; index++)
        {
            if (index % width == 0)
            {
                AddStamp(samples, Stamp(index / width / eeg.Layout.RateHz));
            }

            var value = (IsExact ? microvolts[index] : Math.Clamp(Math.Round(microvolts[index]), -LargestMicrovolts, LargestMicrovolts)) / Unit.Microvolts;
            add(samples, Format[0] == 'i' ? Math.Round(value) : value);
        }

        return ([.. bytes], [.. samples]);
    }

    private static float[] Simulate(SimulationPlan plan)
    {
        using var eeg = new SimulatedEeg(plan);
        var (all, frames) = (new List<float>(), new float[eeg.Layout.Labels.Count * 1024]);
        while (eeg.Read(frames).Frames is > 0 and var count)
        {
            all.AddRange(frames.AsSpan(0, count * eeg.Layout.Labels.Count));
        }

        return [.. all];
    }

    private void AddStamp(List<byte> bytes, double stamp)
    {
        bytes.Add(2);
        Add<double>(bytes, stamp);
    }

    private void Add<T>(List<byte> bytes, double value)
        where T : unmanaged, INumberBase<T>
    {
        var number = T.CreateChecked(value);
        var native = MemoryMarshal.AsBytes(new Span<T>(ref number));
        if (IsBigEndian == BitConverter.IsLittleEndian)
        {
            native.Reverse();
        }

        bytes.AddRange(native);
    }
}
