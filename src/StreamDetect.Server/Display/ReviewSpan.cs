namespace StreamDetect.Server.Display;

/// <summary>How much EEG a reviewer gets before and after a seizure, in a clip and in a file's report.</summary>
public static class ReviewSpan
{
    public static readonly TimeSpan Lead = TimeSpan.FromSeconds(60);
    public static readonly TimeSpan Tail = TimeSpan.FromSeconds(30);
}
