using StreamDetect.Signal;

namespace StreamDetect.Server.Intake;

/// <summary>Words the poor-signal alarm. A cause stays in it for a while, so that one that comes and goes does not rewrite it each time.</summary>
internal sealed class PoorSignalMessage(SignalQuality quality)
{
    private static readonly TimeSpan NamedFor = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan RewordEvery = TimeSpan.FromSeconds(2);

    private readonly (ElectrodeFault Fault, TimeSpan Until)[] named = new (ElectrodeFault, TimeSpan)[quality.Names.Count];
    private TimeSpan lossNamedUntil;
    private TimeSpan rewordFrom;
    private bool namesLoss;
    private bool isStale;
    private string? text;

    /// <summary>Null when nothing is wrong now.</summary>
    /// <param name="now">The signal received so far.</param>
    /// <param name="isLosingSamples">Whether samples have just gone missing.</param>
    public string? Update(TimeSpan now, bool isLosingSamples)
    {
        var isPoor = isLosingSamples;
        lossNamedUntil = isLosingSamples ? now + NamedFor : lossNamedUntil;
        isStale |= namesLoss != (now < lossNamedUntil);
        namesLoss = now < lossNamedUntil;
        for (var electrode = 0; electrode < named.Length; electrode++)
        {
            var (fault, before) = (quality.FaultOf(electrode), named[electrode]);
            named[electrode] = fault != ElectrodeFault.None ? (before.Fault == ElectrodeFault.None ? fault : before.Fault, now + NamedFor)
                : now < before.Until ? before
                : default;
            isStale |= named[electrode].Fault != before.Fault;
            isPoor |= fault != ElectrodeFault.None;
        }

        if (isPoor && isStale && now >= rewordFrom)
        {
            (text, isStale, rewordFrom) = (Word(), false, now + RewordEvery);
        }

        return isPoor ? text : null;
    }

    private static string Heading(ElectrodeFault fault) => fault switch
    {
        ElectrodeFault.Flat => "Flat",
        ElectrodeFault.Railed => "Railed",
        _ => "Not numbers",
    };

    private string Word()
    {
        List<string> sentences =
        [
            .. named.Zip(quality.Names).Where(entry => entry.First.Fault != ElectrodeFault.None)
                .GroupBy(entry => entry.First.Fault, entry => entry.Second, (fault, names) => $"{Heading(fault)}: {string.Join(", ", names)}."),
        ];
        sentences.AddRange(sentences.Count > 0 ? ["Check the electrodes."] : []);
        sentences.AddRange(namesLoss ? ["Samples are missing. Check the amplifier's link and the network."] : []);
        return string.Join(' ', sentences);
    }
}
