using StreamDetect.Training.Diffusion;
using StreamDetect.Training.Discharges;

namespace StreamDetect.Training.Tests.Diffusion;

public sealed class CopyCheckTests
{
    [Fact]
    public void Planted_copies_of_real_discharges_are_caught_and_other_patients_are_not()
    {
        var random = new Random(1);
        var discharges = DischargeWindows.Read([Outside.Shared("data/grond")], seed: 1, cancellation: TestContext.Current.CancellationToken).Where(window => window.IsPositive);
        float[][][] parts = [.. PatientParts.Deal(discharges, 3, _ => true, random).Select(part => part.Drawn(100, random).Select(window => window.Samples).ToArray())];
        var (training, heldOut, strangers) = (parts[0], parts[1], parts[2]);
        float[][] copies = [.. training.Take(20).Select((source, index) => Disguise(source, index < 2 ? (64 * index) - 32 : random.Next(-32, 33), index % 2 == 0 ? -3 : 0.5f))];

        Assert.Equal(0, CopyCheck.Of(strangers, training, heldOut).Copies);
        Assert.Equal(20, CopyCheck.Of([.. strangers, .. copies], training, heldOut).Copies);
        Assert.All(CopyCheck.Nearest(copies, training), match => Assert.InRange(match.Distance, 0.02, 0.12));

        float[] Disguise(float[] source, int shift, float gain) =>
            [.. Waves.Noise(256, random).Select((noise, at) => (gain * (source[(at + shift + 256) % 256] + (0.05f * noise))) + 7)];
    }
}
