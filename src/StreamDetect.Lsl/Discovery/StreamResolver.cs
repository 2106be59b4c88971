using System.Runtime.CompilerServices;

namespace StreamDetect.Lsl;

/// <summary>
/// Finds streams. A predicate is XPath 1.0 over the description, such as <c>type='EEG'</c>; see <see cref="StreamQuery"/>.
/// Null matches every stream of the session. Lists are in order of name.
/// </summary>
public sealed class StreamResolver(LslConfig config)
{
    private const int ForgetAfterRounds = 5;
    private static readonly TimeSpan QuickRound = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan SteadyRound = TimeSpan.FromSeconds(1);

    private readonly LslConfig config = config.Checked();

    /// <summary>Told once for each search of a stream whose description is invalid, too many streams, or a known peer or an interface that is absent. It must not throw.</summary>
    public Action<string>? OnWarning { get; init; }

    /// <summary>Every stream that answers within the time given.</summary>
    public async Task<IReadOnlyList<StreamInfo>> ResolveAsync(TimeSpan wait, string? predicate = null, CancellationToken cancellation = default)
    {
        using var search = new Search(config, predicate, OnWarning);
        do
        {
            search.Ask();
            await Task.Delay(TimeSpan.FromTicks(Math.Clamp(wait.Ticks, 0, QuickRound.Ticks)), cancellation).ConfigureAwait(false);
            wait -= QuickRound;
        }
        while (wait > TimeSpan.Zero);
        return search.Streams();
    }

    /// <summary>The first stream to answer, however long that takes. Others may match too: where that matters, resolve or watch.</summary>
    public async Task<StreamInfo> FindAsync(string? predicate = null, CancellationToken cancellation = default)
    {
        using var search = new Search(config, predicate, OnWarning);
        while (!search.Answered.IsCompleted)
        {
            cancellation.ThrowIfCancellationRequested();
            search.Ask();
            await search.Answered.WaitAsync(QuickRound, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return search.Streams()[0];
    }

    /// <summary>The streams in reach, about once a second, changed or not. A stream leaves the list after five unanswered rounds.</summary>
    public async IAsyncEnumerable<IReadOnlyList<StreamInfo>> WatchAsync(string? predicate = null, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using var search = new Search(config, predicate, OnWarning);
        while (true)
        {
            search.Ask();
            await Task.Delay(QuickRound, cancellation).ConfigureAwait(false);
            yield return search.Streams(ForgetAfterRounds);
            await Task.Delay(SteadyRound - QuickRound, cancellation).ConfigureAwait(false);
        }
    }
}
