using StreamDetect.Recordings.BrainVision;
using StreamDetect.Recordings.Edf;
using StreamDetect.Recordings.Reading;
using StreamDetect.Recordings.Xdf;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>What a recording holds, whatever its format. It keeps no file open: each source opens its own.</summary>
public abstract class Recording
{
    /// <summary>Ten years. A longer time in a file is a fault in that file.</summary>
    internal const double LongestSeconds = 10 * 365 * 86400.0;

    private readonly IReadOnlyList<RecordingChannel> declared;
    private readonly string[] readerWarnings;
    private EegSelection eeg;
    private string[] warningsAtOpening;
    private FileWatch watch = null!;

    private protected Recording(string path, IReadOnlyList<RecordingChannel> channels, IEnumerable<string> warnings)
    {
        Path = path;
        (declared, readerWarnings) = (channels, [.. warnings]);
        eeg = new EegSelection(channels, ChannelMap.None);
        warningsAtOpening = ListWarnings(ChannelMap.None);
    }

    public string Path { get; }

    /// <summary>Such as "EDF+C".</summary>
    public abstract string Format { get; }

    /// <summary>The local time of the first sample, if known.</summary>
    public abstract DateTime? Start { get; }

    public IReadOnlyList<RecordingChannel> Channels => eeg.Channels;

    /// <summary>The indices of the channels that <see cref="OpenEeg"/> gives.</summary>
    public IReadOnlyList<int> EegChannels => eeg.Indices;

    public abstract IReadOnlyList<Segment> Segments { get; }

    /// <summary>In order of onset.</summary>
    public abstract IReadOnlyList<Annotation> Annotations { get; }

    /// <summary>As the file lists them. BrainVision's are in file order, and their onsets do not count gaps.</summary>
    public virtual IReadOnlyList<Annotation> StoredAnnotations => Annotations;

    /// <summary>Empty in a format that has no named streams.</summary>
    public virtual IReadOnlyList<StreamSummary> Streams => [];

    /// <summary>Why none of the <see cref="Streams"/> was taken, and what to pass.</summary>
    public virtual string? WhyNoStream => null;

    /// <summary>The faults that were read past. Each is one line that names the file. A file that changes while it is read adds one.</summary>
    public IReadOnlyList<string> Warnings => watch.Warning is { } late ? [.. warningsAtOpening, $"{Path}: {late}"] : warningsAtOpening;

    /// <summary>From the first sample to the end of the last, gaps included.</summary>
    public TimeSpan Duration => watch.EndedAt ?? TimeSpan.FromSeconds(Segments.Count == 0 ? 0 : Segments[^1].EndSeconds);

    private protected virtual string SamplesPath => Path;

    /// <summary>Whether the first part of the file is the first part of the recording.</summary>
    private protected virtual bool CanBeCut => true;

    /// <param name="path">The file. Its first bytes decide the format, not its extension.</param>
    /// <param name="stream">Which stream to read, in a format that holds several.</param>
    /// <exception cref="StreamDetectException">The file is missing, or its meaning is not clear.</exception>
    public static Recording Open(string path, string? stream = null)
    {
        try
        {
            return Read(path, stream);
        }
        catch (StreamDetectException fault) when (InputFile.IsChange(fault))
        {
            return Read(path, stream);
        }
    }

    /// <summary>The file, and the data and marker files that it names.</summary>
    public static IEnumerable<string> FilesOf(string path) =>
        File.Exists(path) && BrainVisionFiles.HeaderOf(path) is { } header ? [header, .. BrainVisionFiles.PartsOf(header)] : [path];

    public static bool HasStreams(string path)
    {
        using var file = InputFile.Open(path);
        return XdfIndex.HasMagic(file);
    }

    /// <summary>Whether the file starts as a recording does, or is named like one.</summary>
    public static bool IsRecording(string path)
    {
        using var file = InputFile.Open(path);
        return RecordingFiles.HasRecordingName(path) || EdfHeader.BytesPerSampleOf(file) is not null || XdfIndex.HasMagic(file)
            || BrainVisionFiles.IsPartName(path) || BrainVisionFiles.HeaderOf(path) is not null;
    }

    /// <summary>The same file, with its labels and unit as the map says.</summary>
    /// <exception cref="StreamDetectException">The map does not fit.</exception>
    public Recording With(ChannelMap map)
    {
        try
        {
            var mapped = (Recording)MemberwiseClone();
            mapped.eeg = new EegSelection(declared, map);
            mapped.warningsAtOpening = mapped.ListWarnings(map);
            return mapped;
        }
        catch (FormatException misfit)
        {
            throw new StreamDetectException($"{Path}: --channels {misfit.Message}.", misfit);
        }
    }

    /// <summary>The EEG channels that share the commonest rate, in microvolts.</summary>
    /// <exception cref="StreamDetectException">There is no usable EEG channel.</exception>
    public IEegSource OpenEeg() => eeg.Indices.Count > 0 ? eeg.Map(OpenWatched(eeg.Indices)) : throw new StreamDetectException($"{Path}: {WhyNoStream ?? eeg.WhyEmpty}");

    /// <summary>Reads the whole recording. A mean is null for a channel that has no values in microvolts.</summary>
    public double?[] MeanMicrovolts(Action<double>? progress = null)
    {
        var means = new double?[Channels.Count];
        var voltages = Enumerable.Range(0, Channels.Count).Where(i => Channels[i] is { Values: ChannelValues.Microvolts, Samples: > 0 }).ToArray();
        double total = voltages.Sum(i => Channels[i].Samples), done = 0;
        foreach (var indices in voltages.GroupBy(i => Channels[i].RateHz, (_, sameRate) => sameRate.ToArray()))
        {
            // Stored integers are exact as floats. Scaled first, their rounding would add up in the mean.
            using var source = OpenWatched(indices, asStored: true);
            var samples = 0L;
            var sums = new double[indices.Length];
            var frames = new float[indices.Length * 1024];
            while (source.Read(frames).Frames is > 0 and var count)
            {
                for (var at = 0; at < count * sums.Length; at += sums.Length)
                {
                    for (var channel = 0; channel < sums.Length; channel++)
                    {
                        sums[channel] += frames[at + channel];
                    }
                }

                samples += count;
                done += count * sums.Length;
                progress?.Invoke(done / total);
            }

            foreach (var (index, sum) in indices.Zip(sums))
            {
                means[index] = Scale(index, sum / Math.Max(1, samples)) * eeg.GainOf(index);
            }
        }

        return means;
    }

    /// <summary>Any channels of one rate, each with the values that its <see cref="RecordingChannel.Values"/> names.</summary>
    internal abstract IEegSource OpenChannels(IReadOnlyList<int> indices, bool asStored = false);

    private protected abstract double Scale(int channel, double storedValue);

    private static Recording Read(string path, string? stream)
    {
        using var file = InputFile.Open(path);
        var length = RandomAccess.GetLength(file);
        Recording recording = BrainVisionFiles.HeaderOf(path) is { } header ? BrainVisionRecording.Read(header)
            : XdfIndex.HasMagic(file) ? XdfRecording.Read(path, file, stream)
            : BrainVisionFiles.IsPartName(path) && EdfHeader.BytesPerSampleOf(file) is null
                ? throw new StreamDetectException($"{path}: no .vhdr header in this folder names this file. BrainVision needs one; export other formats as EDF.")
            : EdfRecording.Read(path, file);
        recording.watch = new FileWatch(recording.SamplesPath, recording.SamplesPath == path ? length : InputFile.LengthOf(recording.SamplesPath), stream);
        return stream is null || recording is XdfRecording
            ? recording
            : throw new StreamDetectException($"{path}: {recording.Format} has no named streams, so '{stream}' cannot be chosen.");
    }

    private WatchedSource OpenWatched(IReadOnlyList<int> indices, bool asStored = false) => new(
        OpenChannels(indices, asStored),
        () =>
        {
            if (!CanBeCut)
            {
                throw InputFile.Changed(SamplesPath);
            }

            try
            {
                var now = Read(Path, watch.Stream);
                return now.declared.Select(Shape).SequenceEqual(declared.Select(Shape)) ? now.OpenChannels(indices, asStored) : null;
            }
            catch (StreamDetectException)
            {
                return null;
            }

            static RecordingChannel Shape(RecordingChannel channel) => channel with { Samples = 0 };
        },
        watch.End);

    // A reader's warning that names an option as its cure is answered once that option is given.
    private string[] ListWarnings(ChannelMap map) =>
    [
        .. readerWarnings
            .Where(warning => map.MicrovoltsPerValue is null || !warning.Contains("--unit", StringComparison.Ordinal))
            .Where(warning => !map.NamesChannels || !warning.Contains("--channels", StringComparison.Ordinal))
            .Concat(eeg.Warnings).Select(warning => $"{Path}: {warning}"),
    ];
}
