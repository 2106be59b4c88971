using System.CommandLine;
using StreamDetect.Cli.Ward;
using StreamDetect.CommandLine;
using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.Server.Streams;

namespace StreamDetect.Cli.Streams;

internal static class ReplayCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("RECORDING") { Description = "The recording to play.", Arity = ArgumentArity.ZeroOrOne };
        var simulate = PositiveOption.Whole("--simulate", "N", "In place of a recording, play the simulated EEG of the demo's bed N, until stopped.", DemoCommand.MostBeds);
        var stream = CommonOptions.Stream();
        var name = new Option<string>("--name") { Description = "The LSL stream's name. By default, the file's.", HelpName = "N" };
        var sourceId = new Option<string>("--source-id") { Description = "The LSL stream's source id. By default, streamdetect: and the name.", HelpName = "ID" };
        var speed = PositiveOption.Number("--speed", "X", "Seconds of EEG to play each second.", usual: 1);
        var loop = new Option<bool>("--loop") { Description = "Start again at the end, until stopped." };
        var wait = new Option<bool>("--wait") { Description = "Hold the first sample until an inlet connects." };
        name.Validators.Add(given =>
        {
            if (given.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value) || token.Value.Any(char.IsControl)))
            {
                given.AddError("--name must be one line of text that is not empty.");
            }
        });

        var command = new Command("replay", "Play a recording as an LSL stream.") { path, simulate, stream, name, sourceId, speed, loop, wait };
        command.Validators.Add(given =>
        {
            if (given.GetResult(simulate)?.Tokens.Count > 0 == given.GetResult(path)?.Tokens.Count > 0)
            {
                given.AddError("Give either a RECORDING or --simulate.");
            }
        });
        command.SetAction((call, cancellation) =>
        {
            var bed = call.GetValue(simulate);
            var recording = bed is null ? Recording.Open(call.GetRequiredValue(path), call.GetValue(stream)).With(call.GetChannelMap()) : null;
            var open = recording is null ? DemoCommand.Simulated(bed!.Value - 1).Open : recording.OpenEeg;
            var stem = recording is null ? $"simulated-{bed}" : Path.GetFileNameWithoutExtension(recording.Path);
            var options = new PlayerOptions(call.GetValue(name) ?? (string.IsNullOrWhiteSpace(stem) ? "replay" : stem))
            {
                SourceId = call.GetValue(sourceId),
                Speed = call.GetValue(speed)!.Value,
                Loop = call.GetValue(loop) || recording is null,
                WaitForInlet = call.GetValue(wait),
            };
            return Task.Factory.StartNew(() => Play(open, recording, options, cancellation), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        });
        return command.WithChannelOptions();
    }

    private static int Play(Func<IEegSource> open, Recording? recording, PlayerOptions options, CancellationToken cancellation)
    {
        using var player = new EegPlayer(open, options, LslConfig.Load());
        var warned = recording?.Warnings ?? [];
        Report.Warnings(warned);
        var info = player.Info;
        Terminal.Note(
            $"Streaming '{info.Name}': {info.ChannelCount} channels at {info.NominalRateHz:0.###} Hz, {(recording is null ? "simulated" : $"{recording.Duration.TotalSeconds:0.#} s")} at {options.Speed}x."
            + (options.WaitForInlet ? " Waiting for an inlet." : ""));
        try
        {
            Terminal.WithProgress(info.Name, progress =>
            {
                player.PlayAsync(progress, cancellation).GetAwaiter().GetResult();
                return true;
            });
        }
        catch (OperationCanceledException) when (options.Loop)
        {
            // Being stopped is how a loop ends.
        }

        Report.Warnings(recording?.Warnings.Except(warned) ?? []);
        if (player.DroppedSamples > 0)
        {
            Terminal.Warn($"{player.DroppedSamples} samples did not reach an inlet that left or stopped reading.");
        }

        return 0;
    }
}
