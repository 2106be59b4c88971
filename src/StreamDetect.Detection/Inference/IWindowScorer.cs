namespace StreamDetect.Detection;

/// <summary>Runs a model. Many beds may call it at once.</summary>
public interface IWindowScorer
{
    /// <summary>How many scores a row gets. They stand for equal parts of the window, in order of time.</summary>
    int Steps { get; }

    /// <summary>How many numbers the model carries from one window of a row to the next, such as the patient's own background.</summary>
    int MemorySize { get; }

    /// <param name="windows">[rows, channels, samples], from index 0.</param>
    /// <param name="rows">How many rows to score. A model that takes its channels together needs those of one window of one bed.</param>
    /// <param name="scores">[rows, steps], from index 0.</param>
    /// <param name="memory">[rows, memory size], read and then replaced. Zeros, or null, mean no history.</param>
    void Score(float[] windows, int rows, Span<float> scores, float[]? memory = null);
}
