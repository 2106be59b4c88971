using System.Text.RegularExpressions;
using StreamDetect.Alarms;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>What the shared files are called: a stored format. A name is also the file's path in a data folder.</summary>
internal static partial class FileNames
{
    public const string Clips = "clips";
    public const string Models = "models";
    public const string PatientModels = "patient-models";
    public const string Tokens = "tokens.json";

    /// <summary>Holds the time of the import. Clips from before it that are missing were missing then.</summary>
    public const string ImportTime = "imported";

    public static string Summary(string alarmId) => $"{Clips}/{alarmId}.json";

    public static string Edf(string alarmId) => $"{Clips}/{alarmId}.edf";

    public static string Log(string alarmId) => $"{Clips}/{alarmId}.growing";

    /// <summary>Says why a clip was removed, so that a node that was away does not bring it back.</summary>
    public static string Removal(string alarmId) => $"removed-clips/{alarmId}";

    public static string Model(string sha256) => $"{Models}/{sha256}.onnx";

    public static string Position(string target) => $"forward/{target}.json";

    /// <summary>The ward's installed models, and every model that a present patient has or could be rolled back to.</summary>
    public static HashSet<string> ModelsIn(IEnumerable<WardAction> standing) =>
    [
        .. standing.SelectMany(action => action.BedRecord is { Admission.Id: var admission, OwnModels: { } steps }
            ? steps.Select(step => $"{PatientModels}/{admission}/{step.Sha256}.onnx")
            : action.ModelSha256 is { } sha256 ? [Model(sha256)] : []),
    ];

    /// <summary>Whether one node may ask another for it. No such name leads out of a folder.</summary>
    public static bool IsShared(string name) => name == Tokens || ClipOrModel().IsMatch(name);

    [GeneratedRegex(@"\A(clips|models|patient-models/[0-9a-z]+)/[0-9a-z]+\.[a-z]+\z")]
    private static partial Regex ClipOrModel();
}
