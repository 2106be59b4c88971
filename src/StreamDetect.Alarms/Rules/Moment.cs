namespace StreamDetect.Alarms.Rules;

/// <summary>Events show the wall clock. Waits are measured in uptime, which never steps.</summary>
internal readonly record struct Moment(DateTimeOffset Wall, TimeSpan Uptime);
