using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Intake;

/// <summary>Turns what is wrong with one stream's signal into at most one alarm. The intake writes, and the watchdog reads.</summary>
internal sealed class SignalWatch
{
    // The words of a model that finds the same a little later, so that the alarm's message stays.
    private static readonly TimeSpan LossLasts = TimeSpan.FromSeconds(1);

    private readonly string bed;
    private readonly SignalLayout layout;
    private readonly AlarmDesk? desk;
    private readonly SignalQuality quality;
    private readonly PoorSignalMessage message;
    private readonly int neededChannels;
    private readonly bool[] isBad;
    private long frames;
    private TimeSpan losingUntil;
    private (double? Hz, string? Text) wrongRate;
    private volatile string? unfit;
    private volatile string? tooFew;
    private volatile string? poor;
    private volatile string[] badElectrodes = [];

    /// <param name="desk">With none it judges, and raises nothing.</param>
    public SignalWatch(string bed, SignalLayout layout, ModelInput input, AlarmDesk? desk)
    {
        (this.bed, this.layout, this.desk, neededChannels) = (bed, layout, desk, input.CountNeededChannels());
        quality = new SignalQuality(layout, input.Derive(layout));
        (message, isBad) = (new PoorSignalMessage(quality), new bool[quality.Names.Count]);
    }

    /// <summary>Why no model may see the signal: its rate or units are wrong, and any verdict would be too.</summary>
    public string? Unfit => unfit;

    public string? TooFewElectrodes => tooFew;

    public string? PoorSignal => poor;

    public IReadOnlyList<string> BadElectrodes => badElectrodes;

    public void Judge(ReadOnlySpan<float> microvolts, bool hasLostSamples, double? wrongRateHz)
    {
        quality.Push(microvolts);
        ListBadElectrodes();
        var now = layout.TimeOf(frames += microvolts.Length / layout.Labels.Count);
        losingUntil = hasLostSamples ? now + LossLasts : losingUntil;
        wrongRate = wrongRateHz == wrongRate.Hz ? wrongRate : (wrongRateHz, DescribeRate(wrongRateHz));

        var (wasNotAnalysed, wasPoor) = (unfit ?? tooFew, poor);
        unfit = wrongRate.Text ?? quality.WhyImplausible;
        tooFew = quality.SoundChannels < neededChannels ? ModelRun.TooFewChannels : null;
        poor = unfit is null && quality.UnsuspectedChannels >= neededChannels ? message.Update(now, now < losingUntil) : null;
        Report(AlarmKind.NotAnalysed, wasNotAnalysed, unfit ?? tooFew);
        Report(AlarmKind.PoorSignal, wasPoor, poor);
    }

    // In a fast replay a fault can be over before the watchdog looks. Clearing is left to the watchdog.
    private void Report(AlarmKind kind, string? before, string? problem)
    {
        if (problem is not null && problem != before)
        {
            desk?.Report(bed, kind, problem);
        }
    }

    private string? DescribeRate(double? hz) => hz switch
    {
        null => null,
        double.PositiveInfinity => $"The stream declares a rate of {layout.RateHz:0.###} Hz, but its time stamps do not advance. Check the sender.",
        _ => $"The stream declares a rate of {layout.RateHz:0.###} Hz, but its time stamps show about {hz:0} Hz. Check the sender's rate.",
    };

    private void ListBadElectrodes()
    {
        var hasChanged = false;
        for (var electrode = 0; electrode < isBad.Length; electrode++)
        {
            var isFaulty = quality.FaultOf(electrode) != ElectrodeFault.None;
            (hasChanged, isBad[electrode]) = (hasChanged || isBad[electrode] != isFaulty, isFaulty);
        }

        if (hasChanged)
        {
            badElectrodes = [.. quality.Names.Where((_, electrode) => isBad[electrode])];
        }
    }
}
