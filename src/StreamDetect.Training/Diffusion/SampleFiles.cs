using StreamDetect.Training.Commands;
using StreamDetect.Training.Discharges;

namespace StreamDetect.Training.Diffusion;

/// <summary>Samples as a table, and as a plot beside real discharges.</summary>
internal static class SampleFiles
{
    /// <summary>The table has the layout of the UCR archive: a window on each line, after its label.</summary>
    public static void Write(OutputFolder folder, string stem, string eventType, float[][] samples, IEnumerable<DischargeWindow> real, Random random)
    {
        folder.Write($"{stem}.tsv", string.Concat(samples.Select(sample => $"{eventType}\t{string.Join('\t', sample.Select(value => $"{value:0.####}"))}\n")));
        folder.Write($"{stem}.svg", SamplePlot.Draw(Columns(eventType, samples, real, random)));
    }

    /// <summary>Neither column is picked for its looks.</summary>
    public static (string Title, IEnumerable<float[]> Windows)[] Columns(string eventType, float[][] samples, IEnumerable<DischargeWindow> real, Random random) =>
        [($"Real {eventType}", real.Where(window => window.EventType == eventType).Drawn(SamplePlot.Rows, random).Select(window => window.Samples)), ($"Synthetic {eventType}", samples)];
}
