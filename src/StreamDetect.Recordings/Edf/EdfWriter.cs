using StreamDetect.Recordings.Edf;

namespace StreamDetect.Recordings;

/// <summary>Writes EEG as EDF+, one record at a time.</summary>
public static class EdfWriter
{
    /// <summary>Steps of 0.1 µV.</summary>
    private const double DefaultRangeMicrovolts = 3276.7;

    /// <summary>
    /// Writes the whole file or nothing. EDF holds whole records only, so a last part record is filled with its last frame,
    /// and an annotation says so. A source with gaps gives EDF+D.
    /// </summary>
    /// <param name="rangeMicrovolts">Samples beyond plus or minus this are clipped.</param>
    /// <returns>How many samples were clipped, or were no number and became 0.</returns>
    public static long Write(
        string path, IEegSource source, DateTime? start = null, IEnumerable<Annotation>? annotations = null, double rangeMicrovolts = DefaultRangeMicrovolts)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(rangeMicrovolts, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rangeMicrovolts, 9_999_999);
        var range = Math.Round(rangeMicrovolts, rangeMicrovolts < 99_999 ? 1 : 0);
        var encoder = new EdfEncoder(source, start, annotations ?? [], [.. source.Layout.Labels.Select(_ => (-range, range))]);
        OutputFile.Write(path, stream =>
        {
            stream.Position = encoder.HeaderBytes;
            foreach (var record in encoder.Records())
            {
                stream.Write(record);
            }

            stream.Position = 0;
            stream.Write(encoder.Header(encoder.RecordsMade));
        });
        return encoder.Spoiled;
    }

    /// <summary>A file's bytes in order, for a receiver that cannot seek. The source must have no gaps, and last as long as it says.</summary>
    /// <param name="rangesMicrovolts">Each channel's own, in at most seven digits. Samples beyond it are clipped.</param>
    /// <returns>Pieces, each valid until the next.</returns>
    public static IEnumerable<ReadOnlyMemory<byte>> Encode(
        IEegSource source, DateTime start, IEnumerable<Annotation> annotations, IReadOnlyList<(int Low, int High)> rangesMicrovolts)
    {
        var encoder = new EdfEncoder(source, start, annotations, [.. rangesMicrovolts.Select(range => ((double)range.Low, (double)range.High))]);
        yield return encoder.Header(encoder.RecordsExpected);
        foreach (var record in encoder.Records())
        {
            yield return record;
        }

        if (encoder.HasGaps || encoder.RecordsMade != encoder.RecordsExpected)
        {
            throw new ArgumentException("The source has gaps, or does not last as long as it says.", nameof(source));
        }
    }
}
