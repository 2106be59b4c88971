using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Diffusion;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Experiments;
using StreamDetect.Training.Intracranial;
using StreamDetect.Training.Patients;
using StreamDetect.Training.Seizures;
using StreamDetect.Training.Spikes;

var root = new RootCommand("Trains StreamDetect's models. Research software, not a certified medical device.")
{
    SeizureCommand.Create(),
    SpikeCommand.Create(),
    PatientCommand.Create(),
    GeneratorCommand.Create(),
    SampleCommand.Create(),
    EvaluateCommand.Create(),
    CardCommand.Create(),
    new Command("experiment", "Repeats a published experiment.")
    {
        UcrExperiment.Create(),
        AdaptationExperiment.Create(),
        PatientExperiment.Create(),
        ImbalanceExperiments.Losses(),
        ImbalanceExperiments.Sampling(),
        AugmentationExperiment.Create(),
        StandInSite.Create(),
    },
};
return await CommandRunner.RunAsync(root, args);
