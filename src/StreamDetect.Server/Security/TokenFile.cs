using System.Diagnostics;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Security;

/// <summary>The tokens of one data folder. Commands write the file, and a daemon that runs alone only reads it.</summary>
internal sealed class TokenFile(string folder, TimeProvider clock) : TokenStore(clock)
{
    private const int WouldBlock = 11;
    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(30);

    public override string Location { get; } = Path.GetFullPath(Path.Combine(folder, "tokens.json"));

    private protected override string Title => $"The token file {Location}";

    public override IReadOnlyList<Token> Read()
    {
        try
        {
            using var file = File.OpenRead(Location);
            return Parse(file);
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            return [];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new StreamDetectException($"{Title} cannot be read: {fault.Message}", fault);
        }
    }

    /// <summary>Makes a node's copy hold just these, whatever it held.</summary>
    internal void Mirror(IReadOnlyList<Token> tokens)
    {
        var json = ToJson(tokens);
        if (File.Exists(Location) ? !File.ReadAllBytes(Location).SequenceEqual(json) : tokens.Count > 0)
        {
            Write(json);
        }
    }

    private protected override void Change(Func<IReadOnlyList<Token>, IReadOnlyList<Token>> change)
    {
        using var turn = WaitForTurn();
        Write(ToJson(change(Read())));
    }

    private void Write(byte[] json) => OutputFile.Replace(Location, stream =>
    {
        var file = (FileStream)stream;
        PrivateFile.KeepForFolderOwner(file);
        file.Write(json);
        file.Flush(flushToDisk: true);
    });

    // Without it, a creation could undo a revocation made at the same moment.
    private FileStream WaitForTurn()
    {
        Directory.CreateDirectory(folder);
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return new FileStream(Path.Combine(folder, "tokens.lock"), FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
            }
            catch (IOException fault) when (fault.HResult == WouldBlock && waited.Elapsed < LockPatience)
            {
                Thread.Sleep(20);
            }
        }
    }
}
