using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Patients;

/// <summary>Trains a patient's model on all their EEG, and judges the method by models that each left a part of it out.</summary>
internal sealed class PatientTraining(IPatientMethod method, CardedModel current, int seed, CancellationToken cancellation)
{
    /// <summary>The model answers to every sensitivity of the current one, so that a bed's setting stays valid.</summary>
    public CardedModel Train(IReadOnlyList<LabelledRecording> ordered)
    {
        var model = method.Train(current, ordered, seed, cancellation);
        var rule = model.Card.Seizure!;
        var named = new Dictionary<string, double>(rule.Sensitivities, StringComparer.OrdinalIgnoreCase);
        foreach (var name in current.Card.Seizure!.Sensitivities.Keys)
        {
            named.TryAdd(name, rule.Threshold);
        }

        return model with { Card = model.Card with { Seizure = rule with { Sensitivities = named } } };
    }

    public HeadToHead CompareOnHeldOut(IReadOnlyList<LabelledRecording> ordered, string? sensitivity, Action<double> progress)
    {
        var parts = PatientRecordings.Divide(PatientRecordings.SpreadBackgrounds(ordered), Math.Max(method.MostTrials, 4));
        var trials = parts.Length < 2 ? [] : parts.Reverse().Take(method.MostTrials).ToArray();
        var comparisons = new List<HeadToHead>();
        foreach (var (index, heldOut) in trials.Index())
        {
            if (TryTrain([.. ordered.Except(heldOut)], heldOut[0].Name) is { } candidate)
            {
                comparisons.Add(HeadToHead.Measure(current, candidate, heldOut, sensitivity, cancellation));
            }

            progress((index + 1.0) / trials.Length);
        }

        return HeadToHead.Sum(comparisons);
    }

    /// <summary>The card with the verdict, and with the comparison in place of any other patients' results.</summary>
    public static ModelCard WithVerdict(ModelCard card, HeadToHead comparison, string? sensitivity)
    {
        var verdict = comparison.Judge();
        var method = $"this patient's EEG, each part scored by a model trained without it, at the {sensitivity ?? "default"} sensitivity";
        var figures =
            from model in new[] { (Name: "current model", Tally: comparison.Current), (Name: "this model", Tally: comparison.New) }
            where comparison.Recordings.Count > 0
            from row in new (string Name, double? Value, string Basis)[]
            {
                ("share of seizures found", model.Tally.Sensitivity, $"{model.Tally.Found} of {model.Tally.Seizures}"),
                ("false alarms an hour", model.Tally.FalseAlarmsPerHour, $"{model.Tally.FalseAlarms} in {model.Tally.QuietHours:0.00} h"),
                ("median delay in seconds", HeadToHead.MedianDelay(model.Tally), "found seizures with 10 s or more of lead-in"),
            }
            where row.Value is not null
            select new MeasuredResult($"{model.Name}: {row.Name}", Math.Round(row.Value!.Value, 3), $"{row.Basis}; {method}");
        return card with
        {
            Description = $"{card.Description} {verdict}".Trim(),
            Results = [new MeasuredResult("recommended", verdict.IsRecommended ? 1 : 0, verdict.Reason), .. figures],
            Limits = ["It is one patient's own model. Use it for nobody else.", .. card.Limits],
        };
    }

    private CardedModel? TryTrain(IReadOnlyList<LabelledRecording> rest, string heldOut)
    {
        try
        {
            return Train(rest);
        }
        catch (StreamDetectException fault)
        {
            Terminal.Warn($"{heldOut} cannot be held out: {fault.Message}");
            return null;
        }
    }
}
