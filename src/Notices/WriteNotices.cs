// An MSBuild task, compiled by Notices.targets and by no project.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Build.Framework;

/// <summary>Lists packages with their licences. After a form feed follow the licence files that they hold, each text once.</summary>
public sealed class WriteNotices : Microsoft.Build.Utilities.Task
{
    private static readonly Regex LicenceFile = new Regex("licen[sc]e|notice|copying", RegexOptions.IgnoreCase);

    /// <summary>Each as id/version.</summary>
    [Required]
    public string[] Packages { get; set; }

    [Required]
    public string[] PackageFolders { get; set; }

    [Required]
    public string Vendored { get; set; }

    [Required]
    public string Output { get; set; }

    public override bool Execute()
    {
        var lines = new List<string>();
        var texts = new List<(string Owner, string Text)> { ("oidc-client-ts", File.ReadAllText(Vendored)) };
        foreach (var package in Packages.Distinct().OrderBy(name => name, StringComparer.OrdinalIgnoreCase))
        {
            var folder = PackageFolders.Select(root => Path.Combine(root, package.ToLowerInvariant())).First(Directory.Exists);
            var facts = XDocument.Load(Directory.GetFiles(folder, "*.nuspec").Single()).Root.Elements().First().Elements().ToLookup(fact => fact.Name.LocalName, fact => fact.Value);
            var files = Directory.GetFiles(folder).Where(file => LicenceFile.IsMatch(Path.GetFileName(file))).OrderBy(file => file, StringComparer.Ordinal).ToList();
            var licence = facts["license"].Concat(facts["licenseUrl"]).Concat(files.Select(Path.GetFileName)).FirstOrDefault();
            if (licence == null)
            {
                Log.LogError($"The package {package} names no licence, so it cannot be shipped.");
            }

            lines.Add($"{package.Replace('/', ' ')}\n  {facts["copyright"].Concat(facts["authors"]).First().Trim()}\n  Licence: {licence}");
            texts.AddRange(files.Select(file => (package, File.ReadAllText(file))));
        }

        lines.AddRange(texts.GroupBy(text => Regex.Replace(text.Text, "[\0\r\f]", "").Trim(), text => text.Owner).Select(text => $"\f\nFrom {string.Join(", ", text.Distinct())}:\n\n{text.Key}"));
        File.WriteAllText(Output, "Third-party libraries. A licence's short name is its SPDX identifier: see https://spdx.org/licenses.\n\n" + string.Join("\n\n", lines) + "\n");
        return !Log.HasLoggedErrors;
    }
}
