using Grpc.Core;

namespace StreamDetect.Server.Cluster.Calls;

/// <summary>What a node sends back for an RPC: the response, or the refusal.</summary>
[GenerateSerializer, Immutable, Alias("answer")]
internal sealed record Answer(int Code, string Detail, byte[] Response);

/// <summary>The context of an RPC that another node has taken from a client.</summary>
internal sealed class ForwardedCall(string rpc, string user) : ServerCallContext
{
    /// <summary>Who the journal records, as that node found.</summary>
    public string User => user;

    protected override string MethodCore => rpc;

    protected override string HostCore => "";

    protected override string PeerCore => "";

    protected override DateTime DeadlineCore => DateTime.MaxValue;

    protected override Metadata RequestHeadersCore { get; } = [];

    protected override CancellationToken CancellationTokenCore => CancellationToken.None;

    protected override Metadata ResponseTrailersCore { get; } = [];

    protected override Status StatusCore { get; set; }

    protected override WriteOptions? WriteOptionsCore { get; set; }

    protected override AuthContext AuthContextCore { get; } = new(null, []);

    protected override ContextPropagationToken CreatePropagationTokenCore(ContextPropagationOptions? options) => throw new NotSupportedException();

    protected override Task WriteResponseHeadersAsyncCore(Metadata responseHeaders) => Task.CompletedTask;
}
