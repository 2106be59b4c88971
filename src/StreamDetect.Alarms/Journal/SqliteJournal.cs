using StreamDetect.Alarms.Journal.Sqlite;

namespace StreamDetect.Alarms.Journal;

public static class SqliteJournal
{
    /// <summary>
    /// Opens the folder's journal, or starts one. A full disk or damage shows as its <see cref="IJournal.Fault"/>.
    /// It throws only for a newer format, someone else's database, or a journal that another daemon has open.
    /// </summary>
    public static IJournal Open(string folder, TimeProvider? clock = null, Retention? retention = null)
    {
        clock ??= TimeProvider.System;
        return new BufferedJournal(new SqliteStore(folder, clock, retention ?? new()), clock);
    }
}
