using System.Runtime.InteropServices;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Intake;
using StreamDetect.Server.Settings;
using StreamDetect.Server.Streams;

namespace StreamDetect.Server.Doctor;

/// <summary>Takes a few seconds of one stream, and puts them before the judges that a bed's samples meet.</summary>
internal sealed class SignalCheck(DaemonSettings settings, IReadOnlyList<ModelCard> cards, Patience patience)
{
    // The clock needs four whole seconds to call a rate wrong.
    private const double SampledSeconds = 5;
    private const int MostChunkValues = 64 * 1024;
    private const string CureForLoss = "Check the amplifier's link, the sender's load and the network. Use a cable if you can.";

    public async Task<List<Finding>> RunAsync(StreamInfo found, BedSettings? bed, CancellationToken stop)
    {
        var findings = await JudgeAsync(found, bed, stop);
        return [.. findings.Select(finding => finding with { Message = $"'{found.Name}' on {found.Hostname}: {finding.Message}" })];
    }

    private static async Task<(List<float> Frames, List<double> Stamps)> SampleAsync(StreamInlet inlet, EegStream eeg, TimeSpan longest, CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(longest);
        var chunk = Math.Clamp(MostChunkValues / eeg.StreamChannels, 1, (int)eeg.Layout.RateHz);
        var (values, stamps) = (new float[chunk * eeg.StreamChannels], new double[chunk]);
        var all = (Frames: new List<float>(), Stamps: new List<double>());
        try
        {
            while (all.Stamps.Count < SampledSeconds * eeg.Layout.RateHz && await inlet.ReadAsync<float>(values, stamps, limit.Token) is > 0 and var samples)
            {
                all.Frames.AddRange(eeg.ToMicrovolts(values.AsSpan(0, samples * eeg.StreamChannels)));
                all.Stamps.AddRange(stamps.AsSpan(0, samples));
            }
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            // What has come is judged.
        }

        return all;
    }

    private static List<Finding> Judge(EegStream eeg, ModelInput input, Span<float> frames, Span<double> stamps, string section)
    {
        var (rateHz, channels) = (eeg.Layout.RateHz, eeg.Layout.Labels.Count);
        if (stamps.IsEmpty)
        {
            return [Finding.Fault(Area.Signal, "It connects, but sends no samples", "Start the acquisition in the amplifier's software.")];
        }

        var (clock, watch, gaps) = (new SampleClock(rateHz), new SignalWatch("", eeg.Layout, input, desk: null), 0);
        for (var done = 0; done < stamps.Length;)
        {
            var (samples, _, followsGap) = clock.Take(stamps[done..], (int)(rateHz / 4), default, isLast: true);
            watch.Judge(frames.Slice(done * channels, samples * channels), hasLostSamples: false, clock.WrongRateHz);
            (done, gaps) = (done + samples, gaps + (followsGap ? 1 : 0));
        }

        var seconds = stamps.Length / rateHz;
        Finding?[] findings =
        [
            watch.Unfit is not { } unfit ? null
                : Finding.Fault(Area.Signal, unfit, clock.WrongRateHz is null ? UnitCure(section) : "Have the sender declare the rate that the amplifier samples at (nominal_srate)."),
            watch.TooFewElectrodes is { } tooFew ? Finding.Fault(Area.Signal, $"{tooFew} Bad: {string.Join(", ", watch.BadElectrodes)}", "Connect the headbox, the ground and the reference.")
                : watch.BadElectrodes.Count > 0 ? Finding.Warning(Area.Signal, watch.PoorSignal ?? $"Bad: {string.Join(", ", watch.BadElectrodes)}", "Apply those electrodes again. Until then their channels are not scored.")
                : null,
            gaps + clock.Drops > 0 ? Finding.Warning(Area.Signal, $"Samples went missing in {gaps + clock.Drops} places in {seconds:0.#} s", CureForLoss) : null,
            seconds < SampledSeconds ? Finding.Warning(Area.Signal, $"Only {seconds:0.#} s of samples came, so it is slower than it declares or has stopped, and was not fully judged", CureForLoss) : null,
        ];
        return
        [
            .. findings.OfType<Finding>().DefaultIfEmpty(Finding.Ok(
                Area.Signal,
                $"{channels} EEG channels at {rateHz:0.###} Hz ({(stamps.Length - 1) / (stamps[^1] - stamps[0]):0.#} Hz by the stamps), with plausible amplitudes, no gap and no bad electrode in {seconds:0} s")),
        ];
    }

    private static string UnitCure(string section) => $"Have the sender declare its true unit, or set {section}:Unit to it: V, mV, uV, or the size of one count, such as 0.1 uV.";

    private async Task<List<Finding>> JudgeAsync(StreamInfo found, BedSettings? bed, CancellationToken stop)
    {
        if (cards.FirstOrDefault(card => card.Task == ModelTask.Seizure) is not { } seizure)
        {
            return [Finding.Warning(Area.Signal, "It is not judged, as no seizure model can be read", "Mend the models first.")];
        }

        var index = settings.Beds.ToList().FindIndex(other => ReferenceEquals(other, bed));
        var section = index < 0 ? SettingsParser.Root : $"{SettingsParser.Root}:Beds:{index}";
        var channelCure = $"Have the sender declare each channel's label, type and unit, or give them in {section}:Channels and {section}:Unit.";
        if (EegStream.WhyNotEeg(found) is { } plainReason)
        {
            return [Finding.Fault(Area.Signal, $"It cannot be monitored: {plainReason}", "Have the sender declare numbers at a regular rate that the models can use.")];
        }

        try
        {
            var options = StreamSession.Options with { ConnectTimeout = patience.Answer };
            if (!EegStream.TryCreate(await StreamInlet.DescribeAsync(found, options, stop), settings.ChannelsFor(found), [seizure], out var eeg, out var why))
            {
                return [Finding.Fault(Area.Signal, $"It cannot be monitored: {why}", channelCure)];
            }

            using var inlet = await StreamInlet.ConnectAsync(found, options, stop);
            var (frames, stamps) = await SampleAsync(inlet, eeg, patience.Samples, stop);
            return
            [
                .. Judge(eeg, seizure.Input, CollectionsMarshal.AsSpan(frames), CollectionsMarshal.AsSpan(stamps), section),
                .. eeg.Warnings.Select(warning => Finding.Warning(Area.Signal, warning, channelCure)),
                .. cards.Where(card => card.Task == ModelTask.Spike).Select(card => Pipeline.WhyUnusable(card, eeg.Layout)).OfType<string>()
                    .Select(reason => Finding.Warning(Area.Signal, $"Spikes cannot be detected: {reason}", $"Apply the missing electrodes, or name them in {section}:Channels.")),
            ];
        }
        catch (LslException fault)
        {
            return [Finding.Fault(Area.Signal, $"It answers queries, but cannot be read: {fault.Message}", $"Let TCP through the firewall of {found.Address} on its LSL ports (BasePort and PortRange in its lsl_api.cfg), or restart the sender.")];
        }
    }
}
