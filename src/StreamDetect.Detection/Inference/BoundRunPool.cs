namespace StreamDetect.Detection;

/// <summary>Lends bound runs by row count. It grows with the callers at one moment, and not with the beds.</summary>
internal sealed class BoundRunPool(Func<int, BoundRun> create) : IDisposable
{
    private readonly Dictionary<int, Stack<BoundRun>> idle = [];
    private readonly Lock turn = new();

    public Loan Borrow(int rows)
    {
        lock (turn)
        {
            if (!idle.TryGetValue(rows, out var shelf))
            {
                idle[rows] = shelf = [];
            }

            return new Loan(shelf.TryPop(out var run) ? run : create(rows), shelf, turn);
        }
    }

    public void Dispose()
    {
        lock (turn)
        {
            foreach (var run in idle.Values.SelectMany(shelf => shelf))
            {
                run.Dispose();
            }

            idle.Clear();
        }
    }

    public readonly struct Loan(BoundRun run, Stack<BoundRun> shelf, Lock turn) : IDisposable
    {
        public BoundRun Run => run;

        public void Dispose()
        {
            lock (turn)
            {
                shelf.Push(run);
            }
        }
    }
}
