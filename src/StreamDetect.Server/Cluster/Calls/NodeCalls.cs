using System.Collections.Concurrent;
using Google.Protobuf;
using Grpc.Core;
using StreamDetect.Server.Api;

namespace StreamDetect.Server.Cluster.Calls;

/// <summary>An RPC as it is sent to a node.</summary>
/// <param name="IsRepeatable">Whether running it twice does no harm, so that it can be sent again when its node fails.</param>
internal sealed record Errand(IMessage Request, string User, bool IsRepeatable, CancellationToken Stop);

/// <summary>Runs an RPC on the node that has a bed, on one named node, or on all. A refusal there is thrown here.</summary>
internal sealed class NodeCalls(Members members, TimeProvider clock)
{
    // Long enough for a failover.
    private static readonly TimeSpan BedPatience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan NodePatience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentDictionary<string, string> owners = [];

    /// <summary>Null if the cluster has no such bed.</summary>
    public async Task<byte[]?> OnBedAsync(string bed, Errand errand)
    {
        for (var askedAt = clock.GetTimestamp(); clock.GetElapsedTime(askedAt) < BedPatience; await Task.Delay(RetryAfter, clock, errand.Stop))
        {
            if (!owners.TryGetValue(bed, out var owner) || !members.Runs.Contains(owner))
            {
                var found = await members.AskAsync(members.Leader?.Run, leader => leader.FindAsync(bed), NodePatience, errand.Stop);
                if (found is { Exists: false })
                {
                    return null;
                }

                owner = found?.Node;
            }

            if (owner is not null && members.Runs.Contains(owner) && await SendAsync(owner, errand, bed) is { } answer)
            {
                owners[bed] = owner;
                return Open(answer);
            }

            owners.TryRemove(bed, out _);
        }

        throw Refusal.Of(StatusCode.Unavailable, "The bed is between nodes, or its node does not answer. Try again.");
    }

    public async Task<byte[]> OnNodeAsync(string run, Errand errand) =>
        Open(await SendAsync(run, errand, bed: null) ?? throw Refusal.Of(StatusCode.Unavailable, "The node does not answer. Try again."));

    /// <summary>The responses of the nodes that answer soon.</summary>
    public async Task<List<byte[]>> OnAllAsync(Errand errand)
    {
        var answers = await Task.WhenAll(members.All.Select(node => members.AskAsync(node.Run, peer => Call(peer, errand, bed: null), NodePatience, errand.Stop)));
        return [.. answers.OfType<Answer>().Select(Open)];
    }

    private static Task<Answer?> Call(INodeService node, Errand errand, string? bed) => node.CallAsync(errand.Request.GetType().Name, errand.Request.ToByteArray(), errand.User, bed);

    private static byte[] Open(Answer answer) => answer.Code == (int)StatusCode.OK ? answer.Response : throw Refusal.Of((StatusCode)answer.Code, answer.Detail);

    private async Task<Answer?> SendAsync(string run, Errand errand, string? bed)
    {
        try
        {
            return await members.TellAsync(run, node => Call(node, errand, bed)).WaitAsync(errand.IsRepeatable ? BedPatience : Timeout.InfiniteTimeSpan, clock, errand.Stop);
        }
        catch (Exception fault) when (Members.IsUnreachable(fault) && !errand.Stop.IsCancellationRequested)
        {
            return errand.IsRepeatable ? null : throw Refusal.Of(StatusCode.Unavailable, "The bed's node stopped answering, so this may or may not have been done. Look at the bed.");
        }
    }
}
