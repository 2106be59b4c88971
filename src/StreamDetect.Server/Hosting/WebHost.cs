using System.Net;
using Grpc.AspNetCore.Server;
using Grpc.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using StreamDetect.Server.Api;
using StreamDetect.Server.Api.Routes;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Security;
using StreamDetect.Server.Settings;
using StreamDetect.Server.Station;

namespace StreamDetect.Server.Hosting;

internal static class WebHost
{
    private const int LargestMessageBytes = 64 * 1024;
    private const int LargestModelBytes = 256 * 1024 * 1024;

    public static WebApplication Build(DaemonSettings settings, Action<IServiceCollection> addWard)
    {
        // The empty builder reads no settings of its own, so ASPNETCORE_URLS and the like cannot open another address.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        var tls = settings.Tls?.Load();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, 2 * LargestMessageBytes);
            Listen(kestrel, new(settings.Address, settings.HttpPort), tls is null ? HttpProtocols.Http1 : HttpProtocols.Http1AndHttp2, tls);
            Listen(kestrel, new(settings.Address, settings.GrpcPort), HttpProtocols.Http2, tls);
        });
        builder.Services.AddSystemdNotify().Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(1));
        AddLogging(builder.Logging, settings);
        AddApi(builder.Services);
        builder.Services.AddSecurity(settings);
        addWard(builder.Services);

        var app = builder.Build();
        app.Use(SecurityHosting.AddProtectiveHeadersAsync).Use(new LoopbackGuard(settings.Authentication.Required).InvokeAsync);
        app.UseAccessControl(settings.Authentication);
        app.MapGrpcService<AlarmApi>();
        app.MapGrpcService<BedApi>();
        app.MapGrpcService<ModelApi>().Add(MakeRoomForModel);
        app.MapGrpcService<ClipApi>();
        app.MapGrpcService<AlarmJson>();
        app.MapGrpcService<BedJson>();
        app.MapGrpcService<ModelJson>().Add(MakeRoomForModel);
        app.MapGrpcService<ClipJson>();
        app.MapClipFiles();
        app.MapStation(settings.Authentication.Oidc);
        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
        app.MapHealthChecks("/healthz");
        app.MapGet("/metrics", MetricsPage.WriteAsync);
        return app;
    }

    private static void Listen(KestrelServerOptions kestrel, IPEndPoint address, HttpProtocols protocols, ServerCertificate? tls) => kestrel.Listen(address, port =>
    {
        port.Protocols = protocols;
        if (tls is not null)
        {
            port.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificate = tls.Own, ServerCertificateChain = tls.Intermediates });
        }
    });

    // Only these calls, which are an admin's, may be large. In JSON a model grows by a third.
    private static void MakeRoomForModel(EndpointBuilder endpoint)
    {
        if (endpoint.Metadata.OfType<GrpcMethodMetadata>().Any(rpc => rpc.Method.Name is nameof(ModelApi.InstallModel) or nameof(ModelApi.AssignModel)))
        {
            endpoint.Metadata.Add(new RequestSizeLimitAttribute((LargestModelBytes / 3L * 4) + LargestMessageBytes));
        }
    }

    public static void AddLogging(ILoggingBuilder logging, DaemonSettings settings)
    {
        logging.SetMinimumLevel(LogLevel.Warning);
        if (settings.Logging is { } levels)
        {
            logging.AddConfiguration(levels);
        }
        else
        {
            logging.SetMinimumLevel(LogLevel.Error);
        }

        // A failure to start is the command's one line, and the ward's health is already logged as alarms.
        logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None).AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.None);
        if (Journald.BehindStandardError() is { } journald)
        {
            logging.Services.AddSingleton(_ => journald);
        }

        logging.AddConsoleFormatter<LogLineFormatter, ConsoleFormatterOptions>().AddConsole(console =>
        {
            console.FormatterName = LogLineFormatter.FormatName;
            console.LogToStandardErrorThreshold = LogLevel.Trace;
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
    }

    private static void AddApi(IServiceCollection services)
    {
        services.AddRouting()
            .AddGrpc(grpc =>
            {
                // A plain 404 tells a client "unimplemented" too, and needs no catch-all endpoints.
                (grpc.MaxReceiveMessageSize, grpc.IgnoreUnknownServices) = (LargestMessageBytes, true);
                grpc.Interceptors.Add<SignInWatch>();
            })
            .AddServiceOptions<ModelApi>(grpc => grpc.MaxReceiveMessageSize = LargestModelBytes)
            .AddServiceOptions<ModelJson>(grpc => grpc.MaxReceiveMessageSize = LargestModelBytes)
            .AddJsonTranscoding(json => json.JsonSettings.WriteInt64sAsStrings = true);
        services.AddSingleton<Stations>().AddSingleton<WardMetrics>().AddSingleton<AlarmApi>().AddSingleton<BedApi>().AddSingleton<ModelApi>().AddSingleton<ClipApi>()
            .AddSingleton<ClipFinder>();

        Google.Protobuf.Reflection.ServiceDescriptor[] ours = [V1.AlarmService.Descriptor, V1.BedService.Descriptor, V1.ModelService.Descriptor, V1.ClipService.Descriptor];
        services.AddGrpcHealthChecks(health => Array.ForEach(ours, service => health.Services.Map(service.FullName, _ => true))).AddCheck<WardHealth>("ward");

        // Naming the services keeps the JSON routes out of reflection.
        Google.Protobuf.Reflection.ServiceDescriptor[] reflected = [.. ours, Grpc.Health.V1.Health.Descriptor];
        services.AddGrpcReflection().AddSingleton(new ReflectionServiceImpl(reflected)).AddSingleton(new ReflectionV1ServiceImpl(reflected));
    }
}
