using System.Data.Common;
using Dapper;

namespace StreamDetect.Alarms.Journal.Tables;

/// <summary>The one row of the table "journal".</summary>
internal sealed record Head(string Id, long ReservedSequence, long LastSequence, long RemovedUpTo, long WholeAfter)
{
    public static Head Read(DbConnection database) =>
        database.Query<(string, long, long, long, long)>("SELECT id, reserved_sequence, last_sequence, removed_up_to, whole_after FROM journal").AsList()
            is [var (id, reserved, last, removed, whole)]
            ? new(id, reserved, last, removed, whole)
            : throw new InvalidDataException("The table 'journal' does not have exactly one row.");

    public void Write(DbConnection database) => database.Execute(
        "UPDATE journal SET id = @Id, reserved_sequence = @ReservedSequence, last_sequence = @LastSequence, removed_up_to = @RemovedUpTo, whole_after = @WholeAfter",
        this);
}
