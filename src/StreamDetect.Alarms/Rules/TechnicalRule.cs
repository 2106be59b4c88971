using System.Text.RegularExpressions;

namespace StreamDetect.Alarms.Rules;

/// <summary>One alarm for each bed and kind, raised at once and ended when its cause has stayed away.</summary>
internal sealed partial class TechnicalRule(AlarmBook book)
{
    private readonly Dictionary<(string Bed, AlarmKind Kind), Ongoing> ongoing = [];

    public void CarryOn(Alarm alarm) => ongoing[(alarm.Bed, alarm.Kind)] = new Ongoing(alarm.Id, alarm.Kind, alarm.Message);

    public void Release(string bed) => ongoing.Keys.Where(key => key.Bed == bed).ToList().ForEach(key => ongoing.Remove(key));

    /// <param name="problem">Null when all is well.</param>
    public void Report(string bed, AlarmKind kind, string? problem, Moment now)
    {
        if (!ongoing.TryGetValue((bed, kind), out var cause))
        {
            if (problem is not null)
            {
                ongoing[(bed, kind)] = new Ongoing(book.Raise(bed, kind, problem, now), kind, problem);
            }

            return;
        }

        var alarm = book[cause.AlarmId];
        if (problem is not null)
        {
            cause.AwaySince = null;
            if (problem == alarm.Message)
            {
                return;
            }

            if (AlarmPolicy.Of(kind).CausesDiffer && cause.IsNews(problem) && alarm.Acknowledgement is not null)
            {
                book.End(alarm, now);
                cause.AlarmId = book.Raise(bed, kind, problem, now);
            }
            else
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

    // A cause is known by its words, electrodes' and nodes' names among them. A figure that changes, or a fault that drops out, brings no new one.
    // Of moving beds, only their list counts, since the closing message has other words.
    private static IEnumerable<string> WordsOf(AlarmKind kind, string problem) =>
        kind == AlarmKind.BedsMoving ? problem.Split(": ", 2)[^1].TrimEnd('.').Split(", ") : Word().Matches(problem).Select(word => word.Value);

    [GeneratedRegex(@"\b\p{L}\w*([-:]\d+)*")]
    private static partial Regex Word();

    private sealed class Ongoing(string alarmId, AlarmKind kind, string firstProblem)
    {
        private const int MostWords = 5000;

        private readonly HashSet<string> shown = [.. WordsOf(kind, firstProblem)];

        public string AlarmId { get; set; } = alarmId;

        public TimeSpan? AwaySince { get; set; }

        /// <summary>True once for each cause, so that two that take turns do not sound at every turn.</summary>
        public bool IsNews(string problem)
        {
            if (shown.Count > MostWords)
            {
                shown.Clear();
            }

            var before = shown.Count;
            shown.UnionWith(WordsOf(kind, problem));
            return shown.Count > before;
        }
    }
}
