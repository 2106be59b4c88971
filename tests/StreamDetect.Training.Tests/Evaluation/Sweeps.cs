using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Tests.Evaluation;

internal static class Sweeps
{
    /// <summary>A patient with 10 seizures and 2 quiet hours, whose counts follow from the threshold's index.</summary>
    public static PatientSweep Of(Func<int, int> falseAlarms, Func<int, int>? found = null) => new(
        "ward", "anyone", [.. Enumerable.Range(0, Thresholds.All.Count).Select(index => Counted(new AlarmTally(10, found?.Invoke(index) ?? 0, falseAlarms(index), 2, [])))]);

    public static Training.Evaluation.Outcome Counted(AlarmTally alarms) => new(alarms, default, default, default);
}
