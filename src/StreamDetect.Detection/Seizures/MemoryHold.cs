namespace StreamDetect.Detection;

/// <summary>Keeps a seizure out of a model's memory. Otherwise it would become the background within minutes, and seem to end.</summary>
internal sealed class MemoryHold(double aboveScore)
{
    // Bridges the dips of a waxing and waning seizure.
    private static readonly TimeSpan Lingers = TimeSpan.FromSeconds(30);

    // A lasting change that is no seizure must become the background in the end. By then the hour's burden has been told.
    private static readonly TimeSpan Longest = TimeSpan.FromHours(1);

    private TimeSpan since;
    private TimeSpan until = TimeSpan.MinValue;

    /// <summary>Whether the next window stays out of the memory.</summary>
    public bool Step(TimeSpan now, float score)
    {
        if (score > aboveScore)
        {
            (since, until) = (now > until ? now : since, now + Lingers);
        }

        return now <= until && now - since < Longest;
    }

    public void Forget() => until = TimeSpan.MinValue;
}
