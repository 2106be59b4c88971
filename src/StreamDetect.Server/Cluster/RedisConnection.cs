using StackExchange.Redis;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Cluster;

internal static class RedisConnection
{
    public static async Task<IConnectionMultiplexer> OpenAsync(ClusterSettings cluster)
    {
        var options = ConfigurationOptions.Parse(cluster.Redis);

        // While Redis is away a command fails at once, and does not run long after its time.
        (options.BacklogPolicy, options.ReconnectRetryPolicy, options.AbortOnConnectFail) = (BacklogPolicy.FailFast, new LinearRetry(500), true);
        try
        {
            return await ConnectionMultiplexer.ConnectAsync(options);
        }
        catch (RedisException fault)
        {
            var why = fault is RedisConnectionException { FailureType: ConnectionFailureType.AuthenticationFailure } ? "refuses the password, or its certificate is not trusted" : "does not answer";
            throw new JoinException($"Redis at {string.Join(", ", options.EndPoints)} {why}. {SettingsParser.Root}:Cluster:Redis names it.", fault);
        }
    }
}
