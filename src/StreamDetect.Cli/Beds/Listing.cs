using System.CommandLine;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;
using StreamDetect.CommandLine;

namespace StreamDetect.Cli.Beds;

internal static class Listing
{
    /// <summary>A `list` command: one call to the daemon, printed for a person or as the API's JSON.</summary>
    public static Command Create<T>(string description, string doing, Func<GrpcChannel, CallOptions, AsyncUnaryCall<T>> list, Action<T> print)
        where T : IMessage
    {
        var json = CommonOptions.Json();
        var server = DaemonAddress.Option();
        var command = new Command("list", description) { json, server };
        command.SetAction(async (call, stop) =>
        {
            var listed = await DaemonClient.CallAsync(call.GetValue(server)!, doing, (channel, options) => list(channel, options).ResponseAsync, stop);
            if (call.GetValue(json))
            {
                Console.WriteLine(new JsonFormatter(JsonFormatter.Settings.Default.WithFormatDefaultValues(true)).Format(listed));
            }
            else
            {
                print(listed);
            }
        });
        return command;
    }
}
