using System.CommandLine;
using Grpc.Core;
using Grpc.Net.Client;
using StreamDetect.CommandLine;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Cli.Clips;

internal static class ClipCommand
{
    private static readonly TimeSpan PatienceForFile = TimeSpan.FromMinutes(30);

    public static Command Create()
    {
        var alarm = CommonOptions.SeizureAlarm();
        var output = new Option<string>("--output") { Description = "The EDF+ file to make. It must not exist.", HelpName = "FILE", Required = true };
        var server = DaemonAddress.Option();
        var command = new Command("clip", "Save the EEG of a seizure alarm.") { alarm, output, server };
        command.SetAction((call, stop) => RunAsync(call.GetValue(server)!, call.GetValue(alarm)!.Trim(), call.GetValue(output)!, stop));
        return command;
    }

    private static async Task RunAsync(Uri server, string id, string path, CancellationToken stop)
    {
        if (path.Length == 0 || Path.Exists(path))
        {
            throw new StreamDetectException(path.Length == 0 ? "--output needs a file's name." : $"{path} already exists. Remove it, or choose another name.");
        }

        // Under another name until it is whole, so that a failure leaves no half file.
        var partial = Path.Combine(new FileInfo(path).DirectoryName ?? "", $".{Path.GetRandomFileName()}.partial");
        try
        {
            var clip = await DaemonClient.CallAsync(server, $"fetch the clip of {id}", (channel, options) => DownloadAsync(channel, options, id, partial), stop);
            File.Move(partial, path, overwrite: false);
            var state = !clip.Complete ? " The clip is still growing." : clip.Truncated ? " The clip was cut short." : "";
            Report.Line($"Saved {path}. The onset is at {clip.OnsetSeconds:0.0} s.{state}");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new StreamDetectException($"Cannot write {path}: {fault.Message.Replace(partial, path)}", fault);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }

    private static async Task<GetClipResponse> DownloadAsync(GrpcChannel channel, CallOptions options, string id, string path)
    {
        var clips = new ClipService.ClipServiceClient(channel);
        var clip = await clips.GetClipAsync(new GetClipRequest { AlarmId = id }, options);
        var creation = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            creation.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        await using var file = new FileStream(path, creation);
        using var download = clips.DownloadClip(new DownloadClipRequest { AlarmId = id, User = Environment.UserName }, options.WithDeadline(DateTime.UtcNow + PatienceForFile));
        await foreach (var piece in download.ResponseStream.ReadAllAsync(options.CancellationToken))
        {
            await file.WriteAsync(piece.Data.Memory, options.CancellationToken);
        }

        return clip;
    }
}
