using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Server.Doctor;

namespace StreamDetect.Cli.Doctor;

internal static class DoctorCommand
{
    public static Command Create()
    {
        var json = CommonOptions.Json();
        var command = new Command("doctor", "Check settings, streams, models, GPU, ports and storage, and say how to cure what is wrong. It changes nothing.") { json };
        var settings = new SettingsOptions(command);
        command.SetAction(async (call, stop) =>
        {
            var findings = await Checkup.RunAsync(settings.FileOf(call), settings.FolderOf(call), stop);
            var (faults, warnings) = (findings.Count(finding => finding.Severity == Severity.Fault), findings.Count(finding => finding.Severity == Severity.Warning));
            if (call.GetValue(json))
            {
                Report.Json(new { faults, warnings, findings = findings.Select(finding => new { area = Word(finding.Area), severity = Word(finding.Severity), finding.Message, finding.Cure }) });
            }
            else
            {
                Print(findings);
                Report.Line($"{Report.Count(faults, "fault")} that would stop monitoring, and {Report.Count(warnings, "warning")}.");
            }

            return faults == 0 ? 0 : CommandRunner.Failure;
        });
        return command;
    }

    private static void Print(IEnumerable<Finding> findings)
    {
        foreach (var finding in findings)
        {
            Report.Line($"{Word(finding.Severity),-8} {Word(finding.Area),-9} {finding.Message}");
            if (finding.Cure is not null)
            {
                Report.Line($"{"",-8} {"cure",-9} {finding.Cure}");
            }
        }
    }

    private static string Word(Enum value) => value.ToString().ToLowerInvariant();
}
