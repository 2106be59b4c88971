using Microsoft.Extensions.DependencyInjection;
using StreamDetect.Alarms.Journal;
using StreamDetect.Detection;
using StreamDetect.Server.Api;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Tests.Ward;

/// <summary>What beds share, with a real journal and seizure model, for tests that must set the clock.</summary>
internal sealed class InProcessWard : IAsyncDisposable
{
    private readonly IJournal journal;
    private readonly ServiceProvider provider;

    public InProcessWard(string folder, TimeProvider clock)
    {
        var settings = new DaemonSettings { DataDirectory = folder, Provider = InferenceProvider.Cpu, Models = [ShippedModels.Paths[0]] };
        journal = settings.Journal.Open(folder, clock);
        var desk = settings.Alarms.OpenDesk(journal, clock);
        provider = new ServiceCollection().AddLogging().AddSingleton(settings).AddSingleton(clock).AddSingleton(desk).AddSingleton(desk.Feed)
            .AddSingleton<WardModels>().AddSingleton<Stations>().AddSingleton<WardMetrics>().AddClips().AddSingleton<WardServices>().BuildServiceProvider();
        Services = provider.GetRequiredService<WardServices>();
    }

    public WardServices Services { get; }

    public async ValueTask DisposeAsync()
    {
        await provider.DisposeAsync();
        await Services.Desk.DisposeAsync();
        journal.Dispose();
    }
}
