namespace StreamDetect.Detection;

/// <summary>
/// Joins overlapping windows into one line of steps. A window speaks for its middle, where the model sees both sides of a discharge.
/// The first and the last of a run also speak for their outer edges.
/// </summary>
internal sealed class SpikeDecider(SpikeRule rule, ModelInput input, int steps, IReadOnlyList<string> channels, IDetectionListener listener) : IDecider
{
    private readonly TimeSpan edge = TimeSpan.FromSeconds((input.WindowSeconds - input.HopSeconds) / 2);
    private readonly PeakPicker peaks = new(rule, channels, listener);

    // The latest window is kept, since only the end of the run shows that it was the last.
    private readonly float[] scores = new float[channels.Count * steps];
    private readonly int[] rowChannels = new int[channels.Count];
    private readonly float[] column = new float[channels.Count];
    private int rows;
    private int namedRows;
    private TimeSpan start;
    private TimeSpan end;
    private TimeSpan? lastStep;

    /// <returns>The highest pooled score of the steps that this window speaks for.</returns>
    public float Step(in ScoredWindow window)
    {
        window.Scores.CopyTo(scores);
        window.RowChannels.CopyTo(rowChannels);
        (rows, namedRows, start, end) = (window.Rows, window.RowChannels.Length, window.Start, window.End);
        return TakeStepsUpTo(end - edge);
    }

    public void EndRun()
    {
        if (rows > 0)
        {
            TakeStepsUpTo(end);
        }

        peaks.EndRun();
        (rows, lastStep) = (0, null);
    }

    private float TakeStepsUpTo(TimeSpan limit)
    {
        var highest = 0f;
        for (var step = 0; step < steps; step++)
        {
            var time = start + ((end - start) * (step + 0.5) / steps);
            if (time <= lastStep || time > limit)
            {
                continue;
            }

            for (var row = 0; row < rows; row++)
            {
                column[row] = scores[(row * steps) + step];
            }

            highest = Math.Max(highest, peaks.Step(time, column.AsSpan(0, rows), rowChannels.AsSpan(0, namedRows)));
            lastStep = time;
        }

        return highest;
    }
}
