namespace StreamDetect.Recordings.Edf;

/// <summary>One signal's header. The limits stay text, since a bad one costs only this signal.</summary>
/// <param name="Limits">Physical minimum and maximum, then digital minimum and maximum.</param>
/// <param name="Offset">Where its bytes start in each record.</param>
internal sealed record EdfSignal(string Label, string Unit, string[] Limits, int SamplesPerRecord, long Offset)
{
    public bool HoldsAnnotations =>
        Label.Equals("EDF Annotations", StringComparison.OrdinalIgnoreCase) || Label.Equals("BDF Annotations", StringComparison.OrdinalIgnoreCase);
}
