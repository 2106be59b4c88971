using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace StreamDetect.Training.Evaluation;

/// <summary>A figure and its 95% interval.</summary>
internal sealed record Estimate(double Value, double Low, double High);

/// <summary>The three figures that a ward cares about. Each is null when the data cannot give it.</summary>
internal sealed record Figures(int Seizures, int Found, int FalseAlarms, double QuietHours, Estimate? Sensitivity, Estimate? FalseAlarmsPerHour, Estimate? MedianDelaySeconds)
{
    private const int Resamples = 2000;

    /// <summary>
    /// One patient's seizures are found or missed together, so sensitivity and delay resample whole patients.
    /// Sensitivity's interval is never narrower than the exact binomial one, which also holds at 0 and 1. False alarms get the exact Poisson interval.
    /// </summary>
    public static Figures Of(IEnumerable<PatientOutcome> outcomes)
    {
        AlarmTally[] patients = [.. outcomes.GroupBy(one => one.Patient, (_, own) => AlarmTally.Sum(own.Select(one => one.Outcome.Alarms)))];
        var all = AlarmTally.Sum(patients);
        var sensitivity = Bootstrap([.. patients.Where(patient => patient.Seizures > 0)], tally => tally.Sensitivity!.Value) is { } resampled
            ? resampled with
            {
                Low = Math.Min(resampled.Low, all.Found == 0 ? 0 : Beta.InvCDF(all.Found, all.Seizures - all.Found + 1, 0.025)),
                High = Math.Max(resampled.High, all.Found == all.Seizures ? 1 : Beta.InvCDF(all.Found + 1, all.Seizures - all.Found, 0.975)),
            }
            : null;
        var falseAlarms = all.FalseAlarmsPerHour is { } rate
            ? new Estimate(rate, all.FalseAlarms == 0 ? 0 : Gamma.InvCDF(all.FalseAlarms, all.QuietHours, 0.025), Gamma.InvCDF(all.FalseAlarms + 1, all.QuietHours, 0.975))
            : null;
        var delay = Bootstrap([.. patients.Where(patient => patient.DelaysSeconds.Count > 0)], tally => tally.DelaysSeconds.Median());
        return new Figures(all.Seizures, all.Found, all.FalseAlarms, all.QuietHours, sensitivity, falseAlarms, delay);
    }

    private static Estimate? Bootstrap(AlarmTally[] patients, Func<AlarmTally, double> figure)
    {
        if (patients.Length == 0)
        {
            return null;
        }

        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, Resamples).Select(_ => figure(AlarmTally.Sum(random.GetItems(patients, patients.Length))))];
        return new Estimate(figure(AlarmTally.Sum(patients)), values.Quantile(0.025), values.Quantile(0.975));
    }
}
