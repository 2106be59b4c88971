using System.Net;
using System.Net.Security;
using Orleans.Clustering.Redis;
using StackExchange.Redis;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Cluster;

internal static class RedisConnection
{
    /// <summary>Returns once Redis has answered a read. A refusal is a <see cref="JoinException"/>.</summary>
    public static async Task<IConnectionMultiplexer> OpenAsync(ClusterSettings cluster)
    {
        var (options, tls, distrust) = (ConfigurationOptions.Parse(cluster.Redis), NodeTls.Load(cluster), (SslPolicyErrors?)null);

        // While Redis is away a command fails at once, and does not run long after its time.
        (options.BacklogPolicy, options.ReconnectRetryPolicy, options.AbortOnConnectFail) = (BacklogPolicy.FailFast, new LinearRetry(500), true);
        options.SslClientAuthenticationOptions = host => new()
        {
            TargetHost = host,
            ClientCertificateContext = tls?.Own,
            CertificateChainPolicy = NodeTls.Offline(),
            RemoteCertificateValidationCallback = (_, _, chain, errors) =>
                (distrust = chain is not null && tls?.Vouches(chain) == true ? errors & ~SslPolicyErrors.RemoteCertificateChainErrors : errors) == SslPolicyErrors.None,
        };
        ConnectionMultiplexer? redis = null;
        try
        {
            redis = await ConnectionMultiplexer.ConnectAsync(options);
            await ListedAsync(redis);
            return redis;
        }
        catch (Exception fault)
        {
            await (redis?.DisposeAsync() ?? ValueTask.CompletedTask);
            throw new JoinException($"Redis at {string.Join(", ", options.EndPoints.Select<EndPoint, string>(EndPointCollection.ToString))} {Why(fault, distrust)}. {ClusterSettings.Section}:Redis names it.", fault);
        }
    }

    /// <summary>The members, past and present, each as SADDRESS:PORT:GENERATION.</summary>
    public static async Task<List<string>> ListedAsync(IConnectionMultiplexer redis)
    {
        var key = RedisClusteringOptions.DefaultCreateRedisKey(new() { ClusterId = SiloHost.ClusterId, ServiceId = SiloHost.ClusterId });
        return [.. (await redis.GetDatabase().HashKeysAsync(key)).Select(field => field.ToString())];
    }

    /// <param name="distrust">Null if Redis has shown no certificate.</param>
    private static string Why(Exception fault, SslPolicyErrors? distrust) => fault switch
    {
        _ when distrust == SslPolicyErrors.RemoteCertificateNameMismatch => "has a certificate for another name",
        _ when distrust is not (null or SslPolicyErrors.None) => $"has a certificate that is out of date, or that neither {ClusterSettings.Section}:Tls:Authority nor the system vouches for",
        RedisConnectionException { InnerException: RedisServerException } => "refuses the user or password, or wants one",

        // Redis has spoken, and then hung up without a word.
        RedisConnectionException when distrust is not null => "refuses this node's certificate, or wants one",
        RedisServerException or RedisCommandException => $"refuses to be read: {fault.Message.TrimEnd('.')}",
        _ => "does not answer",
    };
}
