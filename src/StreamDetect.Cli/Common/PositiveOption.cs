using System.CommandLine;
using System.Globalization;

namespace StreamDetect.Cli;

/// <summary>Options for which anything but a number above 0, and up to a limit, is a wrong call.</summary>
internal static class PositiveOption
{
    public static Option<int?> Whole(string name, string helpName, string description, int most, int? usual = null) => Create(
        name,
        helpName,
        description,
        usual,
        $"a whole number from 1 to {most}",
        text => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value) && value > 0 && value <= most ? value : null);

    public static Option<double?> Number(string name, string helpName, string description, double? most = null, double? usual = null) => Create(
        name,
        helpName,
        description,
        usual,
        most is null ? "a number above 0, such as 0.5 or 10" : $"a number above 0 and up to {most}",
        text => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value > 0 && value <= (most ?? double.MaxValue) ? value : null);

    private static Option<T?> Create<T>(string name, string helpName, string description, T? usual, string wanted, Func<string, T?> parse)
        where T : struct => new(name)
        {
            Description = description,
            HelpName = helpName,
            DefaultValueFactory = usual is null ? null : _ => usual,
            CustomParser = given =>
            {
                var value = parse(given.Tokens[0].Value);
                if (value is null)
                {
                    given.AddError($"{name} must be {wanted}, not '{given.Tokens[0].Value}'.");
                }

                return value;
            },
        };
}
