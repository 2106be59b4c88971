// A build task, compiled by MSBuild against .NET Standard 2.0. It is no part of the program.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using Microsoft.Build.Framework;

/// <summary>
/// TorchSharp's native library demands GLIBCXX_3.4.32 for the sake of one marker symbol that is never called.
/// Marking that demand as weak lets an older libstdc++ load it.
/// </summary>
public sealed class RelaxLibstdcxxVersion : Microsoft.Build.Utilities.Task
{
    private const string Version = "GLIBCXX_3.4.32";
    private const string Marker = "_ZSt21ios_base_library_initv";
    private const byte WeakFlag = 2;
    private const int Relocations = 4, DynamicSymbols = 11, VersionNeeds = 0x6ffffffe, SymbolVersions = 0x6fffffff;
    private const int EntryBytes = 24;

    private byte[] elf;

    [Required]
    public string Library { get; set; }

    public override bool Execute()
    {
        elf = File.ReadAllBytes(Library);
        var demand = Demands().FirstOrDefault(entry => Text(Section(VersionNeeds), Int(entry + 8)) == Version);
        if (demand == 0 || (elf[demand + 4] & WeakFlag) != 0)
        {
            return true;
        }

        if (FirstRealUser(Short(demand + 6)) is string symbol)
        {
            Log.LogMessage(MessageImportance.High, "{0} needs {1} for {2}: training needs GCC 13's libstdc++.", Library, Version, symbol);
            return true;
        }

        // The output is a hard link into the NuGet cache, so it is replaced and never written in place.
        // It keeps its time stamp, so that the next build does not copy it again.
        elf[demand + 4] |= WeakFlag;
        var patched = Library + "." + Path.GetRandomFileName();
        File.WriteAllBytes(patched, elf);
        File.SetLastWriteTimeUtc(patched, File.GetLastWriteTimeUtc(Library));
        File.Replace(patched, Library, null);
        return true;
    }

    /// <summary>The position of every Elf64_Vernaux entry.</summary>
    private IEnumerable<int> Demands()
    {
        var section = Section(VersionNeeds);
        for (int file = 0, need = Start(section); file < Int(section + 44); file++, need += Int(need + 12))
        {
            for (int i = 0, entry = need + Int(need + 8); i < Short(need + 2); i++, entry += Int(entry + 12))
            {
                yield return entry;
            }
        }
    }

    /// <summary>A symbol of this version that is not the marker, or that a relocation uses.</summary>
    private string FirstRealUser(int versionIndex)
    {
        int symbols = Section(DynamicSymbols), versions = Start(Section(SymbolVersions));
        var relocated = new HashSet<int>(Sections(Relocations).SelectMany(Entries).Select(entry => Int(entry + 12)));
        return Entries(symbols)
            .Select((entry, index) => new { Index = index, Name = Text(symbols, Int(entry)) })
            .Where(symbol => (Short(versions + (2 * symbol.Index)) & 0x7fff) == versionIndex)
            .FirstOrDefault(symbol => symbol.Name != Marker || relocated.Contains(symbol.Index))?.Name;
    }

    private IEnumerable<int> Entries(int section) =>
        Enumerable.Range(0, Int(section + 32) / EntryBytes).Select(i => Start(section) + (i * EntryBytes));

    private IEnumerable<int> Sections(int type) => Enumerable.Range(0, Short(60)).Select(Header).Where(header => Int(header + 4) == type);

    private int Section(int type) => Sections(type).Single();

    private int Header(int index) => Int(40) + (index * Short(58));

    private int Start(int section) => Int(section + 24);

    private string Text(int section, int offset)
    {
        var start = Start(Header(Int(section + 40))) + offset;
        return Encoding.ASCII.GetString(elf, start, Array.IndexOf(elf, (byte)0, start) - start);
    }

    private int Int(int at) => BitConverter.ToInt32(elf, at);

    private int Short(int at) => BitConverter.ToUInt16(elf, at);
}
