using System.Numerics;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Simulation;

/// <summary>The 10-20 electrodes on a unit sphere: x points right, y to the nose and z up. A field is a gain for each electrode.</summary>
internal static class Scalp
{
    public const int Count = 19;

    // Degrees down from the vertex, and round from the nose to the right.
    private static readonly (string Name, float Down, float Round)[] Sites =
    [
        ("Fp1", 90, -18), ("Fp2", 90, 18), ("F7", 90, -54), ("F3", 60, -39), ("Fz", 45, 0), ("F4", 60, 39), ("F8", 90, 54),
        ("T7", 90, -90), ("C3", 45, -90), ("Cz", 0, 0), ("C4", 45, 90), ("T8", 90, 90),
        ("P7", 90, -126), ("P3", 60, -141), ("Pz", 45, 180), ("P4", 60, 141), ("P8", 90, 126), ("O1", 90, -162), ("O2", 90, 162),
    ];

    private static readonly Vector3[] Positions = [.. Sites.Select(site => At(site.Down, site.Round))];

    public static IReadOnlyList<string> Electrodes { get; } = [.. Sites.Select(site => site.Name)];

    public static int IndexOf(string electrode)
    {
        var name = ChannelLabel.Parse(electrode).Name;
        return Array.FindIndex(Sites, site => site.Name == name) is >= 0 and var index
            ? index
            : throw new StreamDetectException($"Cannot simulate this plan: '{electrode}' is not one of the 19 electrodes of the 10-20 system.");
    }

    public static Vector3 PositionOf(int electrode) => Positions[electrode];

    public static Vector3 PositionOf(string electrode) => Positions[IndexOf(electrode)];

    /// <summary>A point about this many radians from the electrode, in a random direction.</summary>
    public static Vector3 Near(int electrode, double radians, Dice dice)
    {
        var sideways = Vector3.Cross(Positions[electrode], new Vector3(dice.Normal(), dice.Normal(), dice.Normal()));
        return Vector3.Normalize(Positions[electrode] + (Vector3.Normalize(sideways) * (float)radians));
    }

    public static Vector3 Mirror(Vector3 point) => point with { X = -point.X };

    /// <summary>1 at the centre, falling off as a bell of this width in radians.</summary>
    public static float[] Patch(Vector3 centre, double width) =>
        Array.ConvertAll(Positions, position => (float)Shape.Bell(Vector3.Distance(position, centre), width));

    /// <summary>A patch, with a weak and wide return of the other sign where the dipole's far end points.</summary>
    public static float[] Dipole(Vector3 centre, double width)
    {
        var farEnd = Vector3.Normalize(new Vector3(0, 0.2f, 0.7f) - (centre with { Z = 0 }));
        return [.. Patch(centre, width).Zip(Patch(farEnd, 0.8), (near, far) => near - (0.2f * far))];
    }

    public static float[] Only(int electrode) => [.. Enumerable.Range(0, Count).Select(other => other == electrode ? 1f : 0)];

    /// <summary>No field at all: each electrode has its own gain, as with a fault in the equipment.</summary>
    public static float[] Uneven(Dice dice) => [.. Enumerable.Range(0, Count).Select(_ => (float)dice.Between(-1, 1))];

    private static Vector3 At(float downDegrees, float roundDegrees)
    {
        var (down, round) = (float.DegreesToRadians(downDegrees), float.DegreesToRadians(roundDegrees));
        return new Vector3(MathF.Sin(down) * MathF.Sin(round), MathF.Sin(down) * MathF.Cos(round), MathF.Cos(down));
    }
}
