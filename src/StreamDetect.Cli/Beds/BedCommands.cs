using System.CommandLine;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using StreamDetect.CommandLine;
using StreamDetect.V1;
using Client = StreamDetect.V1.BedService.BedServiceClient;

namespace StreamDetect.Cli.Beds;

internal static class BedCommands
{
    private const double LongestStandbyMinutes = 24 * 60;

    private static string User => Environment.UserName;

    public static Command Create() => new("bed", "List the daemon's beds, or change one.") { List(), Admit(), Standby(), Resume(), Discharge(), Sensitivity(), Remove() };

    private static Command List() => Listing.Create(
        "Show each bed's state.", "list the beds", (channel, options) => new Client(channel).ListBedsAsync(new(), options), listed => BedText.Table(listed.Beds));

    private static Command Admit()
    {
        var label = new Option<string>("--label") { Description = "A short name for the admission, shown at the stations.", HelpName = "TEXT" };
        var command = Change("admit", "Start a new admission, and discharge any before it.", "admit to", async (client, bed, call, options) =>
            (await client.AdmitPatientAsync(new() { Bed = bed, User = User, Label = call.GetValue(label) ?? "" }, options)).Bed);
        command.Add(label);
        return command;
    }

    private static Command Standby()
    {
        var minutes = PositiveOption.Number("--minutes", "N", "Resume after this long. By default the standby lasts until it is ended.", LongestStandbyMinutes);
        var command = Change("standby", "Stop monitoring a bed for a while.", "start a standby on", async (client, bed, call, options) =>
        {
            var length = call.GetValue(minutes) is { } given ? TimeSpan.FromMinutes(given).ToDuration() : null;
            return (await client.StartStandbyAsync(new() { Bed = bed, User = User, Duration = length }, options)).Bed;
        });
        command.Add(minutes);
        return command;
    }

    private static Command Resume() => Change("resume", "End a standby.", "resume", async (client, bed, _, options) =>
        (await client.EndStandbyAsync(new() { Bed = bed, User = User }, options)).Bed);

    private static Command Discharge() => Change("discharge", "End the admission, and clear the bed's alarms.", "discharge", async (client, bed, _, options) =>
        (await client.DischargePatientAsync(new() { Bed = bed, User = User }, options)).Bed);

    private static Command Sensitivity()
    {
        var level = new Argument<string?>("LEVEL") { Description = "Such as low, standard or high.", Arity = ArgumentArity.ZeroOrOne };
        var reset = new Option<bool>("--reset") { Description = "Go back to the configured sensitivity." };
        var command = Change("sensitivity", "Set a bed's sensitivity until its discharge.", "set the sensitivity of", async (client, bed, call, options) =>
            (await client.SetSensitivityAsync(new() { Bed = bed, User = User, Sensitivity = call.GetValue(level) ?? "" }, options)).Bed);
        command.Add(level);
        command.Add(reset);
        command.Validators.Add(given =>
        {
            if (given.GetResult(level) is { Tokens.Count: > 0 } == given.GetValue(reset))
            {
                given.AddError("Give either a LEVEL or --reset.");
            }
        });
        return command;
    }

    private static Command Remove() => Change("remove", "Forget a vacant discovered bed.", "remove", async (client, bed, _, options) =>
    {
        await client.RemoveBedAsync(new() { Bed = bed, User = User }, options);
        return null;
    });

    private static Command Change(string name, string description, string doing, Func<Client, string, ParseResult, CallOptions, Task<Bed?>> change)
    {
        var bed = CommonOptions.Bed();
        var server = DaemonAddress.Option();
        var command = new Command(name, description) { bed, server };
        command.SetAction(async (call, stop) =>
        {
            var named = call.GetValue(bed)!;
            var changed = await DaemonClient.CallAsync(call.GetValue(server)!, $"{doing} bed {named}", (channel, options) => change(new Client(channel), named, call, options), stop);
            Report.Line(changed is null ? $"Bed {named} is removed." : BedText.Sentence(changed));
        });
        return command;
    }
}
