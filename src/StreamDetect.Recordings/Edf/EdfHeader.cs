using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Reading;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Edf;

/// <summary>The header of an EDF or BDF file, checked against the file's length.</summary>
internal sealed class EdfHeader
{
    public const int BlockBytes = 256;

    /// <summary>What the field holds without an exponent. A signal's bytes in a record then fit an int.</summary>
    public const int MostSamplesPerRecord = 99_999_999;

    public EdfHeader(string path, SafeFileHandle file, List<string> warnings)
    {
        Path = path;
        var length = RandomAccess.GetLength(file);
        BytesPerSample = BytesPerSampleOf(file) ?? throw Fault(length == 0 ? "the file is empty" : "this is not an EDF, BDF, XDF or BrainVision recording");
        var fields = ReadFields(file, 0, BlockBytes);
        _ = fields.Next(8 + 80);
        string recordingField = fields.Next(80), date = fields.Next(8), time = fields.Next(8), size = fields.Next(8);
        string reserved = fields.Next(44), records = fields.Next(8), duration = fields.Next(8);

        // In a shifted header every field is wrong, and this one shows it most plainly.
        var signalCount = fields.Count(fields.Next(4), "signal count", minimum: 1, RecordingLimits.MostChannels);
        var statedBytes = fields.Count(size, "header size");
        var statedRecords = fields.Count(records, "record count", minimum: -1);
        RecordSeconds = fields.Number(duration, "record duration", 0, Recording.LongestSeconds);
        Format = (BytesPerSample == 2 ? "EDF" : "BDF") + (reserved is ['E' or 'B', 'D', 'F', '+', 'C' or 'D', ..] ? reserved[3..5] : "");
        HeaderBytes = BlockBytes * (signalCount + 1L);
        Signals = ReadSignals(ReadFields(file, BlockBytes, HeaderBytes - BlockBytes), signalCount);
        RecordBytes = Signals.Sum(signal => (long)signal.SamplesPerRecord * BytesPerSample);
        if (RecordBytes == 0)
        {
            throw Fault("every signal has 0 samples per record");
        }

        if (RecordSeconds < 1e-6 && !Signals.All(signal => signal.HoldsAnnotations))
        {
            throw Fault($"the header's record duration is {Quoted.One(duration)}, but the file has signals");
        }

        CheckLimits();
        var dataBytes = length - HeaderBytes;
        if (statedBytes != HeaderBytes)
        {
            var mismatch = $"the header size is {statedBytes}, but {signalCount} signals need {HeaderBytes}";
            var fits = dataBytes % RecordBytes == 0 && (statedRecords <= 0 || dataBytes / RecordBytes == statedRecords);
            warnings.Add(fits ? $"{mismatch}. Took {HeaderBytes}, which fits the file's length." : throw Fault(mismatch));
        }

        Records = CountRecords(statedRecords, dataBytes, warnings);
        if (Records * RecordSeconds > Recording.LongestSeconds)
        {
            throw Fault($"the header's record duration is {Quoted.One(duration)}, which makes the recording over ten years long");
        }

        Start = EdfStart.Parse(date, time, recordingField, warnings);
    }

    public string Path { get; }

    public string Format { get; }

    public bool MayHaveGaps => Format.EndsWith("+D", StringComparison.Ordinal);

    public int BytesPerSample { get; }

    public DateTime? Start { get; }

    public long HeaderBytes { get; }

    public long RecordBytes { get; }

    /// <summary>The whole records that are there to read.</summary>
    public long Records { get; }

    public double RecordSeconds { get; }

    public IReadOnlyList<EdfSignal> Signals { get; }

    /// <summary>2 for EDF, 3 for BDF, null for any other file.</summary>
    public static int? BytesPerSampleOf(SafeFileHandle file)
    {
        Span<byte> version = stackalloc byte[8];
        return RandomAccess.Read(file, version, 0) < version.Length ? null
            : version.Trim(" \0"u8).SequenceEqual("0"u8) ? 2
            : version[0] == 0xFF && version[1..].SequenceEqual("BIOSEMI"u8) ? 3
            : null;
    }

    public double RateOf(EdfSignal signal) => Math.Round(signal.SamplesPerRecord / RecordSeconds, 9);

    public long PositionOf(long record, long offset) => HeaderBytes + (record * RecordBytes) + offset;

    public StreamDetectException Fault(string what) => new($"{Path}: {what}.");

    private EdfFields ReadFields(SafeFileHandle file, long offset, long count)
    {
        var length = RandomAccess.GetLength(file);
        if (offset + count > length)
        {
            throw Fault($"the header is cut short: it needs {offset + count} bytes and the file has {length}");
        }

        var bytes = new byte[count];
        file.ReadExactly(bytes, offset, Path);
        return new EdfFields(Path, bytes);
    }

    private EdfSignal[] ReadSignals(EdfFields fields, int count)
    {
        var labels = fields.Next(16, count);
        _ = fields.Next(80, count);
        var units = fields.Next(8, count);
        string[][] limits = [fields.Next(8, count), fields.Next(8, count), fields.Next(8, count), fields.Next(8, count)];
        _ = fields.Next(80, count);
        var signals = new EdfSignal[count];
        var offset = 0L;
        for (var i = 0; i < count; i++)
        {
            var samples = fields.Count(fields.Next(8), $"samples per record of {Quoted.One(labels[i])}", maximum: MostSamplesPerRecord);
            signals[i] = new EdfSignal(labels[i], units[i], [.. limits.Select(limit => limit[i])], samples, offset);
            offset += (long)samples * BytesPerSample;
        }

        return signals;
    }

    private void CheckLimits()
    {
        foreach (var signal in Signals)
        {
            if (signal.HoldsAnnotations && signal.SamplesPerRecord * BytesPerSample > RecordingLimits.MostTextBytes)
            {
                throw Fault($"the annotations of one record take over the limit of {RecordingLimits.MostTextBytes >> 20} MiB");
            }

            if (!signal.HoldsAnnotations && RateOf(signal) > RecordingLimits.HighestRateHz)
            {
                throw Fault($"the rate of {Quoted.One(signal.Label)} is {RateOf(signal):0.###} Hz, which is over the limit of {RecordingLimits.HighestRateHz} Hz");
            }
        }
    }

    private long CountRecords(int stated, long dataBytes, List<string> warnings)
    {
        var present = dataBytes / RecordBytes;
        if (stated <= 0 || stated > present)
        {
            warnings.Add($"the header's record count is {stated}. Read the {present} whole records that are there.");
            return present;
        }

        if (dataBytes - (stated * RecordBytes) is > 0 and var extra)
        {
            warnings.Add($"ignored {extra} {(extra == 1 ? "byte" : "bytes")} after the last record.");
        }

        return stated;
    }
}
