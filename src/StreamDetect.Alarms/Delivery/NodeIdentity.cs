namespace StreamDetect.Alarms.Delivery;

/// <param name="Name">For people. It outlasts a restart.</param>
/// <param name="Run">New each time that the node joins its cluster.</param>
public sealed record NodeIdentity(string Name, string Run);
