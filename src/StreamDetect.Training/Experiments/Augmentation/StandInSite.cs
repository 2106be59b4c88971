using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Experiments;

/// <summary>A second site for those who have marks from one only: simulated sporadic spikes on another dataset's real background.</summary>
internal static class StandInSite
{
    private const double MostSeconds = 60, FirstSpikeSeconds = 3, SpikeEverySeconds = 5.3;

    public static Command Create()
    {
        var background = new Argument<string>("BACKGROUND") { Description = "A folder of labelled recordings. Those with seizures, spikes or unlabelled spans are left out." };
        var output = new Option<string>("--output") { Description = "A new or empty folder for the dataset.", Required = true };
        var seed = NumberOption.Seed();
        var command = new Command("stand-in", "Lays simulated spikes on a minute of each patient's real EEG, as a second site for 'augmentation'.") { background, output, seed };
        command.SetAction((call, cancellation) => Task.Run(
            () => Write(call.GetRequiredValue(background), call.GetChannelMap(), call.GetRequiredValue(output), new Random(call.GetValue(seed)), cancellation), cancellation));
        return command.WithChannelOptions();
    }

    private static void Write(string background, ChannelMap map, string output, Random random, CancellationToken cancellation)
    {
        LabelledRecording[] quiet = [.. LabelledRecording.FindAll([background], map: map)
            .Where(recording => recording.Events.Events.All(row => row.Type.Equals(RecordingEvent.Background, StringComparison.OrdinalIgnoreCase)))
            .DistinctBy(recording => (recording.Dataset, recording.Patient))];
        if (quiet.Length == 0)
        {
            throw new StreamDetectException($"{background}: no recording here is labelled as background only.");
        }

        OutputFolder.Prepare(output);
        if (Directory.EnumerateFileSystemEntries(output).Any())
        {
            throw new StreamDetectException($"{output} is not empty. Its files would become part of the dataset.");
        }

        var spikes = new List<int>();
        foreach (var (index, recording) in quiet.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            var subject = $"sub-standin{index + 1:000}";
            spikes.Add(Write(recording.Between(0, MostSeconds), Path.Combine(output, subject, subject), random.Next()));
        }

        Console.WriteLine($"{spikes.Sum()} simulated spikes on the EEG of {spikes.Count(count => count > 0)} people.");
    }

    private static int Write(LabelledRecording recording, string stem, int seed)
    {
        var plan = new SimulationPlan
        {
            Seed = seed,
            Duration = TimeSpan.FromSeconds(MostSeconds),
            Brain = BrainState.None,
            ArtefactsPerMinute = 0,
            Events = [new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(FirstSpikeSeconds)) { RepeatEvery = TimeSpan.FromSeconds(SpikeEverySeconds) }],
        };
        var added = recording.WithAdded(plan);
        using var source = added.Open();
        var focus = added.Events.Spikes.First().Channels[0];
        if (!ChannelLabel.ParseAll(source.Layout.Labels).Any(label => label.Name?.Split('-').Contains(focus) == true))
        {
            Terminal.Warn($"{recording.Name} is left out: it lacks {focus}, where its spikes would be.");
            return 0;
        }

        var seconds = source.Duration!.Value.TotalSeconds;
        var labels = new EventsFile([.. added.Events.Spikes.TakeWhile(spike => spike.OnsetSeconds < seconds)], seconds);
        EdfWriter.Write($"{stem}_eeg.edf", source);
        labels.Write($"{stem}_events.tsv");
        return labels.Events.Count;
    }
}
