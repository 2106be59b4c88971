using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Seizures;
using StreamDetect.Training.Spikes;

var root = new RootCommand("Trains StreamDetect's models. Research software, not a certified medical device.")
{
    SeizureCommand.Create(),
    SpikeCommand.Create(),
    EvaluateCommand.Create(),
};
return await CommandRunner.RunAsync(root, args);
