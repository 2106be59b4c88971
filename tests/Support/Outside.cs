using System.Text.Json;

namespace StreamDetect.Tests.Support;

/// <summary>What tests need from outside the repository. A missing part skips the test, or fails it under CI=true.</summary>
internal static class Outside
{
    public static string RepositoryRoot { get; } = FindRepositoryRoot();

    /// <summary>A file or folder in the shared material beside the checkout.</summary>
    public static string Shared(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", relativePath));
        Require(Path.Exists(path), $"../shared/{relativePath} is absent");
        return path;
    }

    public static JsonElement SharedJson(string relativePath) => JsonElement.Parse(File.ReadAllBytes(Shared(relativePath)));

    public static JsonElement Oracle(string name) => SharedJson($"oracles/{name}.json");

    public static void Require(bool present, string whatIsMissing)
    {
        if (present)
        {
            return;
        }

        if (Environment.GetEnvironmentVariable("CI") == "true")
        {
            Assert.Fail(whatIsMissing);
        }

        Assert.Skip(whatIsMissing);
    }

    private static string FindRepositoryRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "StreamDetect.sln")))
            {
                return folder.FullName;
            }
        }

        throw new InvalidOperationException("The tests must run inside the checkout.");
    }
}
