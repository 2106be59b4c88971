namespace StreamDetect.Detection;

/// <summary>Turns a model's scores into what its task reports.</summary>
internal interface IDecider
{
    /// <summary>Takes the next window. Returns its one score, pooled over channels.</summary>
    float Step(in ScoredWindow window);

    /// <summary>The run of windows has ended: at a gap, at a window that could not be scored, or with the source.</summary>
    void EndRun();
}

/// <summary>A window's scores, as [rows, steps]. A per-channel model has a row for each usable channel; a fixed one has one row.</summary>
internal readonly ref struct ScoredWindow
{
    public required TimeSpan Start { get; init; }

    public required TimeSpan End { get; init; }

    /// <summary>When the last sample that it needed had arrived: a little after its end.</summary>
    public required TimeSpan AvailableAt { get; init; }

    public required ReadOnlySpan<float> Scores { get; init; }

    public required int Steps { get; init; }

    /// <summary>Each row's place in the pipeline's channels. Empty for a fixed montage, whose one row stands for them all.</summary>
    public required ReadOnlySpan<int> RowChannels { get; init; }

    public int Rows => Scores.Length / Steps;

    public ReadOnlySpan<float> Row(int row) => Scores.Slice(row * Steps, Steps);
}
