namespace StreamDetect.Detection;

/// <summary>Runs a model. Many beds may call it at once.</summary>
internal interface IWindowScorer
{
    /// <summary>How many scores a row gets. They stand for equal parts of the window, in order of time.</summary>
    int Steps { get; }

    /// <param name="windows">[rows, channels, samples], from index 0.</param>
    /// <param name="rows">How many windows to score.</param>
    /// <param name="scores">[rows, steps], from index 0.</param>
    void Score(float[] windows, int rows, Span<float> scores);
}
