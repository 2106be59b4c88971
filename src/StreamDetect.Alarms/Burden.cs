namespace StreamDetect.Alarms;

/// <summary>Time in detected seizures. The pauses that merging bridges do not count.</summary>
public readonly record struct Burden(TimeSpan InLast5Minutes, TimeSpan InLastHour)
{
    public double ShareOf5Minutes => InLast5Minutes / TimeSpan.FromMinutes(5);

    public double ShareOfHour => InLastHour / TimeSpan.FromHours(1);
}
