using System.Text.Json;
using System.Threading.Channels;
using StreamDetect.Alarms;
using StreamDetect.Lsl;
using StreamDetect.Server.Display;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Beds;

/// <summary>One place in the ward, monitored while a patient is admitted and not in standby. It shares no loop with any other bed.</summary>
internal sealed partial class Bed : IAsyncDisposable
{
    private const string Unadmitted = "A stream has started on this vacant bed. Admit the patient, or discharge again if the bed is empty.";

    private readonly BedSettings settings;
    private readonly WardServices ward;
    private readonly Channel<bool> wakeUps = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    // Whatever opens or ends a session takes the turn, which can last. The gate is brief, and keeps the watchdog out of a change.
    private readonly SemaphoreSlim turn = new(1);
    private readonly Lock gate = new();
    private volatile BedRecord record;
    private volatile Monitoring? monitoring;
    private volatile AdmissionTrends? trends;
    private volatile List<StreamInfo>? offered;
    private volatile string? rivalry;
    private bool isClosed;

    /// <summary>Carries on from what was stored. A bed with no past is admitted at once.</summary>
    public Bed(BedSettings settings, BedRecord? stored, WardServices ward)
    {
        (this.settings, this.ward, standbyStart) = (settings, ward, new Since(ward.Clock));
        record = new BedRecord(SelectorOf(settings));
        if (stored is null)
        {
            Admit("", WardAction.Daemon);
        }
        else
        {
            Restore(stored);
        }
    }

    public string Name => settings.Name;

    public BedRecord Record => record;

    public StreamSession? Session => monitoring?.Session;

    /// <summary>Null while the bed is vacant.</summary>
    public AdmissionTrends? Trends => trends;

    public bool HasStreamInReach => offered is [_, ..] || Session?.IsReceiving == true;

    /// <summary>Null unless a spike model runs on the bed's latest stream and has scored some of it.</summary>
    public SpikeRate? SpikeRate => Session?.Analysis?.DetectsSpikes == true ? ward.Desk.SpikeRateOf(Name) : null;

    public Burden? Burden => ward.Desk.BurdenOf(Name);

    public BedStatus Status
    {
        get
        {
            using var held = gate.EnterScope();
            return monitoring?.Status ?? (record.Admission is null ? BedStatus.Vacant(HasStreamInReach) : BedStatus.Standby);
        }
    }

    public static string SelectorOf(BedSettings bed) => JsonSerializer.Serialize<string?[]>([bed.Selector.Stream, bed.Selector.SourceId, bed.Selector.Host]);

    /// <summary>Takes the streams in reach that match this bed, and the name of another bed that one of them matches too.</summary>
    public void Offer(List<StreamInfo> matches, string? rivalBed)
    {
        (offered, rivalry) = (matches, rivalBed is null ? null : $"This bed's stream also matches bed {rivalBed}.");
        WakeUp();
    }

    /// <summary>The streams in reach have not changed. A bed that is reading its only match has nothing to do.</summary>
    public void OfferAgain()
    {
        if (offered is not [var only] || record.Pin is null || monitoring?.IsSettledOn(only) != true)
        {
            WakeUp();
        }
    }

    /// <summary>Called by the watchdog.</summary>
    public void Report()
    {
        using var held = gate.EnterScope();
        if (isClosed)
        {
            return;
        }

        monitoring?.Report(rivalry);
        if (record.Admission is null && offered is { } streams)
        {
            ward.Desk.Report(Name, AlarmKind.NotAnalysed, streams.Exists(stream => record.LeftRunning?.Contains(stream.Uid) != true) ? Unadmitted : null);
        }
        else if (IsStandbyOver)
        {
            WakeUp();
        }
    }

    /// <summary>Runs until stopped, or until the bed is removed.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        await foreach (var _ in wakeUps.Reader.ReadAllAsync(stop))
        {
            // Asking the streams can take seconds, which a discharge should not wait for.
            var asking = monitoring;
            var streams = asking is not null && offered is { } matches ? await asking.StillThereAsync(matches, stop) : null;
            await InTurnAsync(async () =>
            {
                if (IsStandbyOver)
                {
                    EndStandby(WardAction.Daemon, "The standby's time is up.");
                }
                else if (streams is not null && asking == monitoring)
                {
                    Pin();
                    await asking!.ChooseAsync(streams, record.Pin);
                }
            });
        }
    }

    public async ValueTask DisposeAsync() => await InTurnAsync(async () =>
    {
        await DrainAsync();
        Close();
    });

    private void WakeUp() => wakeUps.Writer.TryWrite(true);

    private async ValueTask DrainAsync()
    {
        await (monitoring?.DisposeAsync() ?? ValueTask.CompletedTask);
        await ward.Reserves.WithdrawAsync(Name);
    }

    private void Close()
    {
        using var held = gate.EnterScope();
        isClosed = true;
        wakeUps.Writer.TryComplete();
    }

    /// <summary>False when the bed has closed, and so nothing was done.</summary>
    private async Task<bool> InTurnAsync(Func<Task> work)
    {
        await turn.WaitAsync();
        try
        {
            if (isClosed)
            {
                return false;
            }

            await work();
            return true;
        }
        finally
        {
            turn.Release();
        }
    }
}
