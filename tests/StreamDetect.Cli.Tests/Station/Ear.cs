using System.Collections.Concurrent;
using Microsoft.Playwright;
using StreamDetect.Cli.Tests.Ward;

namespace StreamDetect.Cli.Tests.Station;

/// <summary>Notes each burst that a station hands to a running audio output, by the pulses in its samples.</summary>
internal sealed class Ear
{
    public const int Medium = 3;
    public const int High = 10;

    private const string Tap = """
        const start = AudioBufferSourceNode.prototype.start;
        AudioBufferSourceNode.prototype.start = function (when, offset, seconds) {
          start.apply(this, arguments);
          if (this.context.state !== "running" || when > this.context.currentTime) return;
          const rate = this.buffer.sampleRate;
          let [pulses, loudAt] = [0, -rate];
          this.buffer.getChannelData(0).subarray(0, seconds * rate).forEach((value, at) => {
            if (Math.abs(value) < 0.05) return;
            if (at - loudAt > rate / 20) pulses++;
            loudAt = at;
          });
          console.log(`pulses ${pulses}`);
        };
        """;

    public ConcurrentQueue<(IPage Tab, int Pulses)> Bursts { get; } = [];

    public static async Task<Ear> OnAsync(IBrowserContext station)
    {
        var ear = new Ear();
        await station.AddInitScriptAsync(Tap);
        station.Console += (_, message) =>
        {
            if (message.Text.Split(' ') is ["pulses", var count] && int.TryParse(count, out var pulses))
            {
                ear.Bursts.Enqueue((message.Page!, pulses));
            }
        };
        return ear;
    }

    /// <summary>The tab that plays such a burst. Those before it are forgotten.</summary>
    public async Task<IPage> HearAsync(int pulses, params IPage[] except)
    {
        (IPage Tab, int Pulses) burst = default;
        await TestWard.UntilAsync(() => Task.FromResult(Bursts.TryDequeue(out burst) && burst.Pulses == pulses && !except.Contains(burst.Tab)));
        return burst.Tab!;
    }
}
