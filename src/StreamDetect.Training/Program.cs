using System.CommandLine;
using StreamDetect.CommandLine;

var root = new RootCommand("Trains StreamDetect's models. Research software, not a certified medical device.");
return await CommandRunner.RunAsync(root, args);
