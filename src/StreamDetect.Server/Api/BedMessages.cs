using Google.Protobuf.WellKnownTypes;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Api;

internal static class BedMessages
{
    public static V1.Bed ToMessage(this Bed bed, BedModels models)
    {
        var (status, session, record) = (bed.Status, bed.Session, bed.Record);
        return new()
        {
            Name = bed.Name,
            State = status.State,
            Problem = status.Problem ?? "",
            Stream = session?.Stream is { } stream
                ? new() { Name = stream.Name, SourceId = stream.SourceId, Host = stream.Hostname, RateHz = stream.NominalRateHz }
                : null,
            Channels = { session?.Analysis?.Channels ?? [] },
            AnalysedSeconds = session?.Analysis?.Analysed.TotalSeconds ?? 0,
            SpikeRate = bed.SpikeRate?.ToMessage(),
            Admission = record.Admission?.ToMessage(),
            Standby = record.Standby?.ToMessage(),
            Sensitivity = models.Seizure.NameOf(models.Sensitivity) ?? "",
            SensitivityChoices = { models.Seizure.Sensitivities },
            Burden = bed.Burden is { } burden ? new() { LastFiveMinutes = burden.ShareOf5Minutes, LastHour = burden.ShareOfHour } : null,
            BadElectrodes = { session?.BadElectrodes ?? [] },
            Electrodes = { session?.Analysis?.View.Montage.Electrodes ?? [] },
            StreamInReach = bed.HasStreamInReach,
            ModelSha256 = session?.Analysis?.ModelSha256 ?? "",
            OwnModel = record.OwnModels is [.., var own] && own.Sha256 == models.Seizure.Model.Sha256 && models.IsOwn
                ? new() { Name = models.Seizure.Model.Card.Name, Sha256 = own.Sha256, User = own.User, Time = own.Time.ToTimestamp() }
                : null,
        };
    }

    /// <summary>A bed that no node of the cluster answers for, as the journal has it.</summary>
    public static V1.Bed BetweenNodes(string name, Alarms.BedRecord record)
    {
        var status = record.Admission is null ? BedStatus.Vacant(hasStream: false)
            : record.Standby is not null ? BedStatus.Standby
            : BedStatus.NotAnalysed("The bed is between nodes, or its node does not answer.");
        return new() { Name = name, State = status.State, Problem = status.Problem, Admission = record.Admission?.ToMessage(), Standby = record.Standby?.ToMessage() };
    }

    private static V1.Admission ToMessage(this Alarms.Admission admission) =>
        new() { Id = admission.Id, Label = admission.Label, User = admission.User, Time = admission.Time.ToTimestamp() };

    private static V1.Standby ToMessage(this Alarms.Standby standby) =>
        new() { User = standby.User, StartTime = standby.Time.ToTimestamp(), EndTime = standby.EndsAt?.ToTimestamp() };

    private static V1.SpikeRate ToMessage(this Alarms.SpikeRate rate) => new()
    {
        LeftPerMinute = rate.PerMinuteOn(Side.Left),
        RightPerMinute = rate.PerMinuteOn(Side.Right),
        BothPerMinute = rate.PerMinuteOn(Side.Both),
        BasisSeconds = rate.Basis.TotalSeconds,
    };
}
