using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Lsl;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Doctor;

public abstract class DoctorScene : WardTest
{
    private const int Seconds = 8;

    private protected string Data => Ward.Folder.PathOf("data");

    /// <summary>Sends simulated EEG all at once to the first inlet that connects.</summary>
    private protected void Send(string name, float gain = 1, double rateFactor = 1, double gapSeconds = 0, string? flat = null, bool hasLabels = true, string type = "EEG")
    {
        using var eeg = new SimulatedEeg(new() { Duration = TimeSpan.FromSeconds(Seconds) });
        var (labels, rateHz) = (eeg.Layout.Labels, eeg.Layout.RateHz);
        var info = new StreamInfo(name, type, labels.Count, rateHz) { SourceId = $"{Guid.NewGuid()}", Channels = hasLabels ? [.. labels.Select(label => new ChannelInfo(label, "microvolts", "EEG"))] : [] };
        var outlet = Ward.Own(new StreamOutlet(info, Ward.Lsl));
        List<float[]> frames = [];
        for (var frame = new float[labels.Count]; eeg.Read(frame).Frames > 0;)
        {
            frames.Add([.. frame.Select((value, channel) => labels[channel] == flat ? 7 : value * gain)]);
        }

        _ = Task.Run(async () =>
        {
            await outlet.WaitForInletAsync(Cancel);
            foreach (var (index, frame) in frames.Index())
            {
                await outlet.PushAsync<float>(frame, 100 + (index / rateHz / rateFactor) + (index > 2 * rateHz ? gapSeconds : 0), Cancel);
            }
        });
    }
}
