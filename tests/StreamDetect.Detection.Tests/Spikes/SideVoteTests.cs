using CsCheck;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Tests.Spikes;

public sealed class SideVoteTests
{
    private static readonly SideVote Vote = new(["F7-T7", "T7-P7", "F8-T8", "T8-P8", "Fz-Cz"], threshold: 0.9);
    private static readonly int[] All = [0, 1, 2, 3, 4];

    [Theory]
    [InlineData(Side.Left, 0.99f, 0.95f, 0.1f, 0.2f, 0.1f)]
    [InlineData(Side.Right, 0.91f, 0.1f, 0.9999f, 0.999f, 0.1f)]
    [InlineData(Side.Both, 0.99f, 0.98f, 0.97f, 0.99f, 0.99f)]
    [InlineData(Side.Both, 0.92f, 0.91f, 0.89f, 0.88f, 0.1f)]
    [InlineData(Side.Both, 0.92f, 0.1f, 0.1f, 0.1f, 0.99f)]
    public void A_side_must_outweigh_the_rest(Side side, params float[] scores) => Assert.Equal(side, Vote.Decide(scores, All));

    [Fact]
    public void Rows_keep_their_channels_when_others_fall_off() => Assert.Equal(Side.Right, Vote.Decide([0.99f, 0.99f], [2, 3]));

    [Theory]
    [InlineData(Side.Left, "LA1-LA2", "LH1-LH2")]
    [InlineData(Side.Both, "LA1-LA2", "RA1-RA2")]
    public void A_fixed_montage_gives_the_side_of_all_its_channels(Side side, params string[] channels) =>
        Assert.Equal(side, new SideVote(channels, 0.5).Decide([0.9f], []));

    [Fact]
    public void A_mirrored_head_gives_the_mirrored_side() => Gen.Float[0, 1].Array[5].Seeded().Sample(
        scores => Assert.Equal(
            Vote.Decide(scores, All) switch { Side.Left => Side.Right, Side.Right => Side.Left, _ => Side.Both },
            Vote.Decide(scores, [2, 3, 0, 1, 4])),
        threads: 1);
}
