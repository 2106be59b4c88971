namespace StreamDetect.Alarms.Rules;

/// <summary>Events show the wall clock. Waits are measured in uptime, which never steps.</summary>
/// <param name="User">Who is acting. Every event of this moment is in that name.</param>
internal readonly record struct Moment(DateTimeOffset Wall, TimeSpan Uptime, string User = WardAction.Daemon);
