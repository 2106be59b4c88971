namespace StreamDetect.Signal;

/// <summary>Two taps that go to separate sums, so that neither waits for the other. Frames count from the oldest that a phase reads.</summary>
internal readonly record struct TapPair(int EvenFrame, float EvenWeight, int OddFrame, float OddWeight);
