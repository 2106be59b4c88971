using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Time.Testing;
using StreamDetect.Alarms.Journal;

namespace StreamDetect.Alarms.Tests;

/// <summary>On SQLite, unless a subclass says otherwise.</summary>
public abstract class JournalTest : IDisposable
{
    private protected ScratchFolder Folder { get; } = new();

    private protected FakeTimeProvider Clock { get; } = new(DateTimeOffset.UnixEpoch);

    private protected JournalFile OnDisk => JournalFile.In(Folder.Root);

    private protected virtual StoredJournal AsStored => OnDisk;

    public virtual void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static AlarmUpdate Raised(string id, string? bed = null) => new(
        DateTimeOffset.UnixEpoch, AlarmChange.Raised, new Alarm(id, bed ?? $"bed-{id}", AlarmKind.StreamLost, AlarmPriority.Medium, false, "lost", DateTimeOffset.UnixEpoch));

    private protected static AlarmUpdate Ended(string id) => new(DateTimeOffset.UnixEpoch, AlarmChange.Ended, Raised(id).Alarm with { EndedAt = DateTimeOffset.UnixEpoch });

    private protected static WardAction Admitted(string bed) => new(DateTimeOffset.UnixEpoch, ActionKind.Admitted, bed, "nurse", "") { Subject = bed };

    /// <summary>Alarms that come and go: two events each.</summary>
    private protected static IEnumerable<JournalEntry> Passing(int alarms) => Enumerable.Range(0, alarms).SelectMany(number => new[] { Raised($"p{number}"), Ended($"p{number}") });

    private protected static IEnumerable<string> ActiveIds(IJournal journal) => journal.List(new(ActiveOnly: true)).Latest.Select(entry => entry.Alarm.Id).Order();

    private protected static void Until(IJournal journal, Func<bool> holds)
    {
        var started = TimeProvider.System.GetTimestamp();
        while (!holds())
        {
            Assert.True(TimeProvider.System.GetElapsedTime(started) < TimeSpan.FromMinutes(1), $"It never came about. {journal.Fault}");
            Thread.Sleep(10);
        }
    }

    /// <summary>Appends, and then ticks as the desk does until all is stored.</summary>
    private protected static void Store(IJournal journal, params JournalEntry[] entries)
    {
        journal.Append(entries);
        Until(journal, () => journal.Append([]).Count == 0 && journal.StoredUpTo == journal.LastSequence);
    }

    private protected static WardAction Await(IJournal journal, ActionKind kind)
    {
        WardAction? action = null;
        Until(journal, () => (action = journal.Append([]).OfType<ActionEvent>().FirstOrDefault(entry => entry.Action.Kind == kind)?.Action) is not null);
        Store(journal);
        return action!;
    }

    /// <summary>A write then ends as the database says, however slow the machine is.</summary>
    private protected static T Patient<T>(T journal)
        where T : BufferedJournal
    {
        journal.Patience = TimeSpan.FromMinutes(1);
        return journal;
    }

    private protected BufferedJournal Open(Retention? retention = null) => Patient(Open(Clock, retention ?? new()));

    private protected virtual BufferedJournal Open(TimeProvider clock, Retention retention) => (BufferedJournal)SqliteJournal.Open(Folder.Root, clock, retention);

    private protected void Execute(string sql)
    {
        using var database = Connect();
        database.Execute(sql);
    }

    private protected virtual DbConnection Connect()
    {
        var connection = new SqliteConnection($"Data Source={OnDisk.Path};Pooling=False");
        connection.Open();
        return connection;
    }
}
