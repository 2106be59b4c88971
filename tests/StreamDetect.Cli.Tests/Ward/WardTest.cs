namespace StreamDetect.Cli.Tests.Ward;

public abstract class WardTest : IDisposable
{
    private protected static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private protected TestWard Ward { get; } = new();

    public void Dispose()
    {
        Ward.Dispose();
        GC.SuppressFinalize(this);
    }
}
