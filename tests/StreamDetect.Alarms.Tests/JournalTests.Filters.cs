using StreamDetect.Alarms.Journal;

namespace StreamDetect.Alarms.Tests;

public abstract partial class JournalTests
{
    private static readonly AlarmKind[] Kinds = [AlarmKind.Seizure, AlarmKind.Seizure, AlarmKind.StreamLost, AlarmKind.SpikeRate];
    private static readonly Verdict?[] Verdicts = [null, Verdict.TrueAlarm, Verdict.FalseAlarm];

    private readonly Random random = new(1);
    private readonly List<Alarm> alarms = [];

    [Fact]
    public void Filters_hold_across_pages_whether_or_not_the_latest_events_are_stored()
    {
        using var journal = Open();
        Store(journal, [.. RaiseAndReview()]);
        AssertListed(journal);

        using var blocked = BlockWrites();
        Assert.All(journal.Append([.. RaiseAndReview()]), entry => Assert.False(entry.Stored));
        AssertListed(journal);
    }

    // In any order and any zone, as after a clock was set.
    private DateTimeOffset AnyTime() => DateTimeOffset.UnixEpoch.AddYears(60).AddMilliseconds(random.Next(20) * 250).ToOffset(TimeSpan.FromHours(random.Next(-2, 3)));

    private IEnumerable<JournalEntry> RaiseAndReview()
    {
        for (var count = 0; count < 20; count++)
        {
            alarms.Add(Raised($"a{alarms.Count}").Alarm with { Kind = random.GetItems(Kinds, 1)[0], RaisedAt = AnyTime(), EndedAt = count % 4 == 0 ? null : AnyTime() });
            yield return new AlarmUpdate(AnyTime(), AlarmChange.Raised, alarms[^1]);
            if (random.Next(alarms.Count) is var index && alarms[index].Kind == AlarmKind.Seizure)
            {
                alarms[index] = alarms[index] with { Review = new((Verdict)random.Next(2), "", "nurse", AnyTime()) };
                yield return new AlarmUpdate(AnyTime(), AlarmChange.Reviewed, alarms[index]);
            }
        }
    }

    private void AssertListed(BufferedJournal journal)
    {
        for (var round = 0; round < 60; round++)
        {
            var (kinds, verdicts, from, before) = (random.GetItems(Kinds, 2), random.GetItems(Verdicts, 2), AnyTime(), AnyTime());
            (AlarmQuery Query, Func<Alarm, bool> Holds)[] filters =
            [
                (new() { Kinds = kinds }, alarm => kinds.Contains(alarm.Kind)),
                (new() { Verdicts = verdicts }, alarm => alarm.Kind == AlarmKind.Seizure && verdicts.Contains(alarm.Review?.Verdict)),
                (new() { RaisedFrom = from, RaisedBefore = before }, alarm => alarm.RaisedAt >= from && alarm.RaisedAt < before),
                (new(ActiveOnly: true) { Kinds = kinds, RaisedFrom = from }, alarm => alarm.IsActive && kinds.Contains(alarm.Kind) && alarm.RaisedAt >= from),
            ];
            var (query, holds) = filters[round % filters.Length];
            List<Alarm> listed = [];
            for (long? next = long.MaxValue; next is not null;)
            {
                (var latest, next) = journal.List(query with { Before = next.Value, Limit = 3 });
                Assert.True(latest.Count == 3 || next is null);
                listed.AddRange(latest.Select(entry => entry.Alarm));
            }

            Assert.Equal(alarms.Where(holds).Reverse(), listed);
        }
    }
}
