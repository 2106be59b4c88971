using Grpc.AspNetCore.Server;
using Microsoft.Extensions.DependencyInjection;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Server.Forwarding;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Cluster.Storage;

internal static class StorageHosting
{
    /// <summary>Call before the router is added, so that the spreader sees the calls that are routed too.</summary>
    public static IServiceCollection AddSharedStorage(this IServiceCollection services) => services
        .AddSingleton(parts => new NodeFolder(parts.GetRequiredService<DaemonSettings>().FilesDirectory)).AddSingleton<SharedFiles>().AddSingleton<Peers>()
        .AddSingleton<ClipArchive>().AddSingleton<DistantClips>().AddSingleton<ModelMirror>().AddSingleton<ModelArchive>().AddSingleton<TokenMirror>()
        .AddSingleton<SharedPositions>().AddSingleton<IPositionStore>(parts => parts.GetRequiredService<SharedPositions>())
        .AddSingleton<NodeStorage>().AddSingleton<ModelSpreader>().Configure<GrpcServiceOptions>(grpc => grpc.Interceptors.Add<ModelSpreader>());
}
