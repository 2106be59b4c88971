using System.Data.Common;
using Dapper;
using StreamDetect.Alarms.Journal.Tables;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Tests;

public sealed class SqliteJournalTests : JournalTests
{
    [Fact]
    public void Bodies_of_format_1_still_read()
    {
        var time = new DateTimeOffset(2026, 1, 2, 3, 4, 5, TimeSpan.Zero);
        JournalEvent Read(string type, string body) =>
            new EventRow(7, 6, "", type, "bed", body.Replace(":T", ":\"2026-01-02T03:04:05+00:00\"", StringComparison.Ordinal)).Sealed().Parse();

        var update = ((AlarmEvent)Read("alarm", """
            {"time":T,"change":"Ended","alarm":{"id":"a","bed":"bed","kind":"Seizure","priority":"Medium","latching":true,"message":"m","raisedAt":T,
            "admissionId":"stay","endedAt":T,"acknowledgement":{"user":"nurse","time":T},"seizure":{"onsetAt":T,"onsetSeconds":1,"endSeconds":2,
            "raisedSeconds":3,"score":0.5,"channels":["F7-T7"],"modelSha256":"hash"}}}
            """)).Update;
        var action = Read("action", """{"time":T,"kind":"Admitted","bed":"bed","user":"nurse","detail":"d","subject":"s"}""");

        var alarm = new Alarm("a", "bed", AlarmKind.Seizure, AlarmPriority.Medium, true, "m", time)
        {
            AdmissionId = "stay",
            EndedAt = time,
            Acknowledgement = new("nurse", time),
            Seizure = new(time, 1, 2, 3, 0.5f, update.Alarm.Seizure!.Channels, "hash"),
        };
        Assert.Equal(new AlarmUpdate(time, AlarmChange.Ended, alarm), update);
        Assert.Equal(["F7-T7"], alarm.Seizure.Channels);
        Assert.Equal(new ActionEvent(7, new(time, ActionKind.Admitted, "bed", "nurse", "d") { Subject = "s" }, true), action);
    }

    [Theory]
    [InlineData("PRAGMA user_version = 99", "format 99")]
    [InlineData("PRAGMA application_id = 7", "not a StreamDetect journal")]
    public void A_database_that_is_not_ours_to_write_is_refused(string change, string mention)
    {
        Open().Dispose();
        using var database = Connect();
        database.Execute(change);

        AssertRefused(mention);
    }

    [Fact]
    public void Two_daemons_cannot_share_a_journal()
    {
        using var first = Open();

        AssertRefused("another process");
    }

    [Fact]
    public void Verify_runs_the_integrity_check()
    {
        using (var journal = Open())
        {
            Store(journal, [.. Passing(2)]);
        }

        Execute("PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = replace(sql, '(bed)', '(id)')");

        Assert.Contains("integrity check", Assert.Throws<StreamDetectException>(() => OnDisk.Verify()).Message, StringComparison.Ordinal);
    }

    private protected override DbConnection BlockWrites()
    {
        var database = Connect();
        database.Execute("BEGIN IMMEDIATE");
        return database;
    }

    private void AssertRefused(string mention) => Assert.Contains(mention, Assert.Throws<StreamDetectException>(() => Open()).Message, StringComparison.Ordinal);
}
