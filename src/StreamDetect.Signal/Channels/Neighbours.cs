using System.Globalization;
using System.Numerics;

namespace StreamDetect.Signal;

/// <summary>Pairs for a source that has too little of a montage. The order of its channels plays no part.</summary>
internal static class Neighbours
{
    // The chord of 95 degrees: from the forehead to behind the ear, but not to the back of the head.
    private const double Farthest = 1.475;

    /// <summary>Every two scalp sites that may be paired, nearest first. None crosses the midline. Each runs backwards, or else to the right.</summary>
    public static IEnumerable<SitePair> OnScalp(IEnumerable<string> sites)
    {
        var placed = sites.Distinct().Where(Electrodes.IsOnScalp).Select(site => (Name: site, At: Electrodes.PlaceOf(site)))
            .OrderByDescending(site => Math.Round(site.At.Y, 3)).ThenBy(site => site.At.X).ThenBy(site => site.Name, StringComparer.Ordinal).ToArray();
        return from first in placed.Index()
               from second in placed.Skip(first.Index + 1)
               let distance = Math.Round(Vector3.Distance(first.Item.At, second.At), 3)
               where distance is > 0 and <= Farthest && first.Item.At.X * second.At.X >= 0
               orderby distance
               select new SitePair(first.Item.Name, second.Name);
    }

    /// <summary>Each contact with the next on its shaft, as LA1-LA2.</summary>
    public static IEnumerable<SitePair> OnShafts(IEnumerable<string> sites)
    {
        var contacts = sites.Distinct().Where(site => Electrodes.Find(site) is null)
            .Select(site => (Name: site, Shaft: string.Concat(site.TakeWhile(char.IsLetter))))
            .Select(contact => (contact.Name, contact.Shaft, Number: int.Parse(contact.Name.AsSpan(contact.Shaft.Length), CultureInfo.InvariantCulture)))
            .OrderBy(contact => contact.Shaft, StringComparer.Ordinal).ThenBy(contact => contact.Number).ToArray();
        return contacts.Zip(contacts.Skip(1))
            .Where(two => two.First.Shaft == two.Second.Shaft && two.First.Number + 1 == two.Second.Number)
            .Select(two => new SitePair(two.First.Name, two.Second.Name));
    }
}
