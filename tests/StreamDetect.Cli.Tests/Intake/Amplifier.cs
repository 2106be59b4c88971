using StreamDetect.Lsl;

namespace StreamDetect.Cli.Tests.Intake;

/// <summary>An outlet whose values and stamps a test sets: a wave of 20 microvolts, or of 400 for a seizure, and any fault on top.</summary>
internal sealed class Amplifier(string name, LslConfig lsl, string labels = "Fp1 F7 T7 P7 O1", double rateHz = 250) : IDisposable
{
    private static readonly float[] Cycle = [.. Enumerable.Range(0, 25).Select(step => MathF.Sin(step * MathF.Tau / 25))];

    private readonly int width = labels.Split(' ').Length;
    private readonly StreamOutlet outlet = new(
        new StreamInfo(name, "EEG", labels.Split(' ').Length, rateHz) { SourceId = name, Channels = [.. labels.Split(' ').Select(label => new ChannelInfo(label, "uV"))] }, lsl);
    private long samples;

    public double NextStamp { get; set; } = 100_000;

    public float OffsetMicrovolts { get; init; }

    public double SentSeconds => samples / rateHz;

    /// <param name="fault">Gives what is sent for a channel's index and true value.</param>
    /// <param name="trueHz">The rate that the stamps show.</param>
    public async Task SendAsync(double seconds, float microvolts = 20, Func<int, float, float>? fault = null, double? trueHz = null)
    {
        await outlet.WaitForInletAsync().WaitAsync(TimeSpan.FromMinutes(3));
        var perPush = trueHz is null ? 2000 : 1;
        var values = new float[perPush * width];
        for (var left = (long)Math.Round(seconds * rateHz); left > 0; left -= perPush)
        {
            var count = (int)Math.Min(left, perPush);
            for (var sample = 0; sample < count; sample++)
            {
                var wave = microvolts / 2 * Cycle[samples++ % Cycle.Length];
                for (var channel = 0; channel < width; channel++)
                {
                    var value = OffsetMicrovolts + (channel % 2 == 0 ? wave : -wave);
                    values[(sample * width) + channel] = fault?.Invoke(channel, value) ?? value;
                }
            }

            await outlet.PushAsync<float>(values.AsMemory(0, count * width), NextStamp);
            NextStamp += count / (trueHz ?? rateHz);
        }
    }

    /// <summary>Sends on until told to stop, a little faster than real time.</summary>
    public async Task KeepSendingAsync(CancellationToken stop, double secondsPerPush = 0.5, Func<int, float, float>? fault = null)
    {
        while (!stop.IsCancellationRequested)
        {
            await SendAsync(secondsPerPush, fault: fault);
            await Task.Delay(200, CancellationToken.None);
        }
    }

    public Task CloseAsync() => outlet.CloseAsync();

    public void Dispose() => outlet.Dispose();
}
