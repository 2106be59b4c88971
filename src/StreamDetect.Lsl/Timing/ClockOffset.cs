namespace StreamDetect.Lsl;

/// <summary>How a sender's clock relates to <see cref="LslClock"/>.</summary>
/// <param name="CorrectionSeconds">Add this to a stamp to get local time.</param>
/// <param name="RoundTripSeconds">Twice the most that the correction can be wrong by.</param>
/// <param name="MeasuredAt">The local time of the measurement. It ages when the sender stops answering.</param>
public sealed record ClockOffset(double CorrectionSeconds, double RoundTripSeconds, double MeasuredAt);
