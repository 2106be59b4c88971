namespace StreamDetect.Detection.Tests;

public sealed class MemoryHoldTests
{
    [Theory]
    [InlineData(1, 31)]
    [InlineData(600, 630)]
    [InlineData(7200, 3600)]
    public void The_memory_is_held_a_little_past_a_seizure_but_not_for_ever(int seizureSeconds, int heldSeconds)
    {
        var hold = new MemoryHold(aboveScore: 0.85);

        var held = Enumerable.Range(0, 8000).Where(second => hold.Step(TimeSpan.FromSeconds(second), second >= 100 && second < 100 + seizureSeconds ? 0.9f : 0.8f));

        Assert.Equal(Enumerable.Range(100, heldSeconds), held.ToList());
    }
}
