using CsCheck;

namespace StreamDetect.Alarms.Tests;

public class StateMachineTests
{
    [Fact]
    public void Whatever_happens_on_a_ward_the_rules_keep_their_promises()
    {
        HashSet<(AlarmKind Kind, AlarmChange Change)> seen = [];
        var steps = Gen.Frequency((1, Gen.Const(WardStep.Seizure)), (1, Gen.Const(WardStep.Tick)), (6, Gen.Enum<WardStep>()));
        Gen.Select(steps, Gen.Int[1, 2].Select(bed => $"bed-{bed}"), Gen.Int[1, 120]).List[1, 100].Seeded().Sample(
            story =>
            {
                var ward = new CheckedWard();
                foreach (var (step, bed, number) in story)
                {
                    seen.UnionWith(ward.Take(step, bed, number).Select(update => (update.Alarm.Kind, update.Change)));
                }
            },
            iter: 200,
            threads: 1);

        // Promises about things that never happened would hold for nothing.
        Assert.Equal(Enum.GetValues<AlarmChange>(), seen.Select(pair => pair.Change).Distinct().Order());
        Assert.Contains((AlarmKind.ProlongedSeizure, AlarmChange.Ended), seen);
        Assert.Contains((AlarmKind.StatusEpilepticus, AlarmChange.Ended), seen);
    }
}
