using StreamDetect.Recordings;
using StreamDetect.Server.Display;

namespace StreamDetect.Server.Clips;

/// <summary>A clip as it was when opened. It stays readable while it grows, is completed or is removed.</summary>
/// <param name="Edf">The EDF+ file, in pieces that are each valid until the next. Read it once.</param>
/// <param name="OpenEeg">The samples, with NaN in the gaps. Read these or the file, not both.</param>
internal sealed record Clip(ClipSummary Summary, IEnumerable<ReadOnlyMemory<byte>> Edf, Func<IEegSource> OpenEeg, Stream File) : IDisposable
{
    private const int PieceBytes = 64 * 1024;

    public static Clip OfFinished(Stream summary, FileStream edf)
    {
        var json = new byte[summary.Length];
        summary.ReadExactly(json);
        var stored = ClipFormat.FromJson<ClipSummary>(json);
        stored.Head.Checked();
        return new Clip(stored, Pieces(edf), () => new FinishedEeg(edf.Name, stored.Head.Layout), edf);
    }

    /// <summary>Null while the log holds no samples.</summary>
    public static Clip? OfLog(Stream log, bool isComplete)
    {
        var entries = ClipLog.Read(log, log.Length);
        if (entries.FirstOrDefault() is not { Kind: ClipEntryKind.Head } first)
        {
            return null;
        }

        var head = ClipFormat.FromJson<ClipHead>(first.Body.Span).Checked();
        var survey = new ClipSurvey(head.Layout);
        var evidence = new ClipEvidence(head.RaisedSeconds, [], new Dictionary<string, float>());
        List<ClipScore> scores = [];
        foreach (var entry in entries)
        {
            if (entry.Kind == ClipEntryKind.Samples)
            {
                survey.Add(entry.FirstFrame, entry.Frames);
            }
            else if (entry.Kind == ClipEntryKind.Evidence)
            {
                evidence = ClipFormat.FromJson<ClipEvidence>(entry.Body.Span);
                scores.AddRange(evidence.Scores);
            }
        }

        var seconds = survey.Frames / head.Layout.RateHz;
        var hasTail = seconds + (1 / head.Layout.RateHz) >= evidence.EndSeconds + ReviewSpan.Tail.TotalSeconds;
        evidence = evidence with { EndSeconds = Math.Min(evidence.EndSeconds, seconds), Scores = scores };
        Annotation[] marks =
        [
            new(head.OnsetSeconds, 0, "Seizure onset"),
            new(Math.Min(head.RaisedSeconds, seconds), 0, "Alarm raised"),
            new(evidence.EndSeconds, 0, hasTail ? "Seizure end" : "Last detection"),
        ];

        // A log that was torn within its lead holds none of these moments.
        marks = head.OnsetSeconds <= seconds ? marks : [];
        var summary = new ClipSummary(head, seconds, isComplete, Truncated: isComplete && !hasTail, evidence);
        return survey.Frames == 0 ? null : new Clip(summary, Encode(entries, head, survey, marks), () => new LoggedEeg(entries, head.Layout, survey.Frames), log);
    }

    public void Dispose() => File.Dispose();

    private static IEnumerable<ReadOnlyMemory<byte>> Encode(IEnumerable<ClipEntry> log, ClipHead head, ClipSurvey survey, IEnumerable<Annotation> marks)
    {
        var ranges = head.Layout.Labels.Select((_, channel) => survey.RangeOf(channel)).ToList();
        var notes = marks.Concat(survey.Gaps()).Concat(ranges.SelectMany((range, channel) => survey.FaultsOf(channel, range)));
        using var eeg = new LoggedEeg(log, head.Layout, survey.Frames);
        foreach (var bytes in EdfWriter.Encode(eeg, head.StartAt.UtcDateTime, notes.OrderBy(note => note.OnsetSeconds), ranges))
        {
            // A record of many fast channels can be larger than a gRPC client accepts.
            for (var at = 0; at < bytes.Length; at += PieceBytes)
            {
                yield return bytes.Slice(at, Math.Min(PieceBytes, bytes.Length - at));
            }
        }
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Pieces(Stream file)
    {
        var buffer = new byte[PieceBytes];
        while (file.Read(buffer) is > 0 and var count)
        {
            yield return buffer.AsMemory(0, count);
        }
    }
}
