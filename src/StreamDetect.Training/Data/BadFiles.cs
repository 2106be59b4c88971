using StreamDetect.CommandLine;
using StreamDetect.Recordings;

namespace StreamDetect.Training.Data;

/// <summary>Names each file that cannot be used, so that the work goes on without it and the exit code still tells.</summary>
internal sealed class BadFiles
{
    private readonly HashSet<string> faults = [];

    public int ExitCode => faults.Count == 0 ? 0 : CommandRunner.Failure;

    /// <summary>What could be read. Without anyone to tell, a fault is thrown.</summary>
    public static IEnumerable<TResult> Skip<T, TResult>(BadFiles? bad, IEnumerable<T> files, Func<T, TResult> read)
    {
        var good = new List<TResult>();
        foreach (var file in files)
        {
            try
            {
                good.Add(read(file));
            }
            catch (Exception fault) when (bad is not null && Dataset.IsFileFault(fault))
            {
                if (bad.faults.Add(fault.Message))
                {
                    Terminal.Error(fault.Message);
                }
            }
        }

        return good;
    }
}
