namespace StreamDetect.Detection;

/// <summary>A copy of a window, on its way from the thread that cut it, through any core, to the thread that decides. It is used again and again.</summary>
internal sealed class CutWindow(StagedModel model, int channels)
{
    private readonly bool isFixed = model.Model.Card.Input.Channels == ChannelMode.Fixed;
    private readonly int neededChannels = model.Model.Card.Input.CountNeededChannels();
    private readonly int windowSamples = model.Model.Card.Input.WindowSamples;
    private readonly int[] usable = new int[channels];
    private readonly float[] samples = new float[channels * model.Model.Card.Input.WindowSamples];
    private readonly float[] prepared = new float[channels * (model.FirstStage?.Steps ?? 0)];
    private int usableCount;

    public TimeSpan Start { get; private set; }

    public TimeSpan End { get; private set; }

    public TimeSpan AvailableAt { get; private set; }

    public ReadOnlySpan<int> Usable => usable.AsSpan(0, usableCount);

    private int Rows => isFixed ? 1 : usableCount;

    public void CopyFrom(WindowCutter window)
    {
        (Start, End, AvailableAt) = (window.Start, window.End, window.AvailableAt);
        usableCount = ChannelRunner.FindUsable(window, usable);
        ChannelRunner.CopyRows(window, Usable, windowSamples, samples);
    }

    public void Prepare()
    {
        if (usableCount >= neededChannels)
        {
            model.FirstStage?.Score(samples, Rows, prepared);
        }
    }

    public void Finish(Span<float> scores, float[] memory) => model.Finish(model.FirstStage is null ? samples : prepared, Rows, scores, memory);
}
