namespace StreamDetect.Alarms.Rules;

/// <summary>One alarm for each bed and kind, raised at once and ended when its cause has stayed away.</summary>
internal sealed class TechnicalRule(AlarmBook book)
{
    private readonly Dictionary<(string Bed, AlarmKind Kind), Ongoing> ongoing = book.Active
        .Where(alarm => alarm is { IsTechnical: true, EndedAt: null })
        .ToDictionary(alarm => (alarm.Bed, alarm.Kind), alarm => new Ongoing(alarm.Id));

    /// <param name="problem">Null when all is well.</param>
    public void Report(string bed, AlarmKind kind, string? problem, Moment now)
    {
        if (!ongoing.TryGetValue((bed, kind), out var cause))
        {
            if (problem is not null)
            {
                ongoing[(bed, kind)] = new Ongoing(book.Raise(bed, kind, problem, seizure: null, now));
            }

            return;
        }

        var alarm = book[cause.AlarmId];
        if (problem is not null)
        {
            cause.AwaySince = null;
            if (problem != alarm.Message)
            {
                book.Update(alarm with { Message = problem }, now);
            }

            return;
        }

        cause.AwaySince ??= now.Uptime;
        if (now.Uptime - cause.AwaySince >= AlarmPolicy.Of(kind).ClearsAfter)
        {
            ongoing.Remove((bed, kind));
            book.End(alarm, now);
        }
    }

    public void Retire(string bed, Moment now)
    {
        foreach (var (key, cause) in ongoing.Where(pair => pair.Key.Bed == bed).ToList())
        {
            ongoing.Remove(key);
            book.End(book[cause.AlarmId], now);
        }
    }

    private sealed record Ongoing(string AlarmId)
    {
        public TimeSpan? AwaySince { get; set; }
    }
}
