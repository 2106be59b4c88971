using System.CommandLine;

namespace StreamDetect.Training.Spikes;

internal static class SpikeCommand
{
    public static Command Create() => new("spike", "Trains a spike detector: Wang's SC network with the SaSu loss.");
}
