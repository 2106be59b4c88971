using System.CommandLine;

namespace StreamDetect.Training.Commands;

internal static class ChoiceOption
{
    /// <summary>An option that takes one of an enum's names, in any case, and never its number.</summary>
    public static Option<T> Of<T>(string name, string description, T usual)
        where T : struct, Enum => new(name)
        {
            Description = $"{description} [default: {Word(usual)}]",
            HelpName = string.Join('|', Enum.GetValues<T>().Select(Word)),
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                var matches = Enum.GetValues<T>().Where(value => Word(value).Equals(text, StringComparison.OrdinalIgnoreCase)).ToArray();
                if (matches.Length == 0)
                {
                    result.AddError($"{name} takes one of {string.Join(", ", Enum.GetValues<T>().Select(Word))}, not '{text}'.");
                }

                return matches.FirstOrDefault();
            },
        };

    /// <summary>The option's value if the call names it.</summary>
    public static T? Given<T>(this ParseResult call, Option<T> option)
        where T : struct => call.GetResult(option) is { Implicit: false } ? call.GetValue(option) : null;

    public static string Word<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();
}
