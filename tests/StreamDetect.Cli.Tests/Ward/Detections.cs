using StreamDetect.Detection;

namespace StreamDetect.Cli.Tests.Ward;

/// <summary>What a pipeline finds outside the daemon, to hold a bed against.</summary>
internal sealed class Detections : IDetectionListener
{
    public List<SeizureDetection> All { get; } = [];

    public int Windows { get; private set; }

    public void OnDetection(SeizureDetection detection) => All.Add(detection);

    public void OnWindow(in WindowScore window) => Windows++;
}
