using System.Xml;
using System.Xml.XPath;

namespace StreamDetect.Lsl;

/// <summary>Builds the XPath 1.0 predicates that resolvers take.</summary>
public static class StreamQuery
{
    /// <summary>Matches streams whose element, such as <c>name</c> or <c>source_id</c>, has exactly this value, whatever quotes it holds.</summary>
    public static string Where(string element, string value) => $"{XmlConvert.VerifyNCName(element)}=" + (
        !value.Contains('\'') ? $"'{value}'"
        : !value.Contains('"') ? $"\"{value}\""
        : $"concat('{value.Replace("'", "',\"'\",'", StringComparison.Ordinal)}')");

    internal static string InSession(string sessionId, string? predicate)
    {
        var query = Where("session_id", sessionId);
        if (!string.IsNullOrWhiteSpace(predicate))
        {
            try
            {
                // Compiled alone, so that it cannot close the bracket that keeps an "or" inside the session.
                XPathExpression.Compile(predicate);
            }
            catch (XPathException fault)
            {
                throw new LslException($"The LSL query '{predicate}' is not valid XPath.", fault);
            }

            query += $" and ({predicate})";
        }

        return query.AsSpan().ContainsAny('\r', '\n') ? throw new LslException("An LSL query cannot hold a line break.")
            : query.Length > LslLimits.LongestQuery ? throw new LslException($"An LSL query cannot be over {LslLimits.LongestQuery} characters long.")
            : query;
    }

    internal static bool Matches(XPathNavigator info, string query)
    {
        try
        {
            return query.Length <= LslLimits.LongestQuery
                && (string.IsNullOrWhiteSpace(query) || new BoundedNavigator(info, query.Length).Evaluate($"boolean({query})") is true);
        }
        catch (SystemException)
        {
            // Not every bad query ends in an XPathException, and none may stop the answers to others.
            return false;
        }
    }
}
