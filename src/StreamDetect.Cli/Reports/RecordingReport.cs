using System.Globalization;
using System.Text.Json;
using Google.Protobuf;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Server.Display;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Reports;

/// <summary>Gathers what the page of one recording shows. report/types.js describes it.</summary>
internal sealed class RecordingReport(Recording recording, string? sensitivity)
{
    // Of all channels together. With the double banana at 256 Hz it is 108 minutes.
    private const double MostSamples = 30e6;
    private const int MostTrendSteps = 1440;

    private static readonly JsonFormatter Protobuf = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    private readonly List<ModelEvidence> models = [];
    private ReadingMontage? montage;
    private TrendRecorder? trends;

    /// <summary>The listener for one model's pipeline.</summary>
    public ModelEvidence Follow(DetectionModel model, SignalLayout layout, IDetectionListener next)
    {
        montage ??= new ReadingMontage(layout);
        trends ??= new TrendRecorder(montage);

        // The scores of two seizure models are not on one scale.
        var isInTrends = model.Card.Task == ModelTask.Spike || FirstOf(ModelTask.Seizure) is null;
        models.Add(new ModelEvidence(model, next, isInTrends ? trends : null));
        return models[^1];
    }

    /// <summary>Call when every model has run.</summary>
    public void Write(string path, IReadOnlyList<SeizureEpisode> seizures, IReadOnlyList<Spike> spikes, IEnumerable<string> warnings, Action<double> progress, CancellationToken stop)
    {
        var shown = new SignalCutter(montage!, default, default).ToMessage();
        var excerpts = ExcerptPlan.Fit(seizures, recording.Duration, MostSamples / shown.RateHz / Math.Max(1, shown.Channels.Count));
        using var source = recording.OpenEeg();
        var eeg = EegPass.Run(source, montage!, trends!, excerpts.OfType<Stretch>(), progress, stop);
        var name = Path.GetFileName(recording.Path);
        ReportPage.Write(path, name, new
        {
            Name = name,
            Version = typeof(RecordingReport).Assembly.GetName().Version!.ToString(3),
            recording.Format,
            Start = recording.Start?.ToString("yyyy-MM-ddTHH:mm:ss.fff", CultureInfo.InvariantCulture),
            Seconds = recording.Duration.TotalSeconds,
            RecordedSeconds = recording.Segments.Sum(segment => segment.DurationSeconds),
            Channels = source.Layout.Labels.Count,
            source.Layout.RateHz,
            Models = models.Select(Describe),
            Warnings = warnings.Select(warning => warning.Replace($"{recording.Path}: ", "")).Distinct(),
            Trends = JsonElement.Parse(Protobuf.Format(trends!.ToMessage(MostTrendSteps))),
            Seizures = seizures.Zip(excerpts, (seizure, excerpt) => Describe(seizure, excerpt, excerpt is { } cut ? eeg[cut] : null)),
            Spikes = FirstOf(ModelTask.Spike) is null ? null : new
            {
                Sides = spikes.CountBy(spike => spike.Side.ToString().ToLowerInvariant()).ToDictionary(),
                Channels = spikes.SelectMany(spike => spike.Channels.Take(1)).CountBy(channel => channel).Select(pair => new { Name = pair.Key, Count = pair.Value }),
            },
        });
    }

    private ModelEvidence? FirstOf(ModelTask task) => models.Find(evidence => evidence.Model.Card.Task == task);

    private object Describe(ModelEvidence evidence)
    {
        var card = evidence.Model.Card;
        var threshold = card.Seizure?.ThresholdFor(sensitivity) ?? card.Spike!.Threshold;
        return new
        {
            card.Name,
            Task = card.Task.ToString().ToLowerInvariant(),
            evidence.Model.Sha256,
            Sensitivity = card.Seizure is null ? null : sensitivity ?? card.Seizure.Sensitivities.FirstOrDefault(named => named.Value == threshold).Key,
            Threshold = threshold,
            Channels = evidence.Channels.Count,
            AnalysedSeconds = Math.Min(evidence.Analysed.TotalSeconds, recording.Duration.TotalSeconds),
            card.Limits,
        };
    }

    private object Describe(SeizureEpisode seizure, Stretch? excerpt, PackedEeg? eeg)
    {
        var around = ExcerptPlan.Around(seizure, recording.Duration);
        var model = models.FindIndex(evidence => evidence.ChannelsIn(seizure) is not null);
        var channels = models[model].ChannelsIn(seizure)!;
        return new
        {
            FromSeconds = around.From.TotalSeconds,
            seizure.Score,
            seizure.Channels,
            Model = model,
            Clip = new
            {
                DurationSeconds = around.Length.TotalSeconds,
                OnsetSeconds = InClip(seizure.Start),
                RaisedSeconds = InClip(seizure.RaisedAt),
                EndSeconds = InClip(seizure.End),
                Scores = models[model].ScoresIn(around).Select(window => new { Seconds = InClip(window.End), Score = MathF.Round(window.Score, 4) }),
                Channels = channels.Peaks.Select(peak => new { Name = peak.Key, PeakScore = peak.Value, RaisedScore = channels.AtAlarm.GetValueOrDefault(peak.Key) }),
            },
            Excerpt = excerpt is { } cut ? new { FromSeconds = InClip(cut.From), UntilSeconds = InClip(cut.Until), Eeg = eeg } : null,
        };

        double InClip(TimeSpan time) => ((time < around.Until ? time : around.Until) - around.From).TotalSeconds;
    }
}
