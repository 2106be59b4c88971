using Grpc.Core;
using Grpc.Core.Interceptors;
using StreamDetect.V1;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>Holds back the answer to a change of models until the nodes have it, so that a failure just after cannot lose it.</summary>
internal sealed class ModelSpreader(Members members) : Interceptor
{
    // A node that takes longer follows by itself.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        var response = await continuation(request, context);
        if (request is InstallModelRequest or ResetModelRequest or AssignModelRequest)
        {
            await Task.WhenAll(members.All.Select(member => members.AskAsync(member.Run, node => node.FollowModelsAsync(), Patience, context.CancellationToken)));
        }

        return response;
    }
}
