namespace StreamDetect.Server.Forwarding;

/// <summary>How far a target has got in a journal.</summary>
/// <param name="Sequence">The events after this one are still to be sent.</param>
/// <param name="ActiveSent">False while a target that started here has yet to get the alarms that were active.</param>
internal sealed record ForwardPosition(string JournalId, long Sequence, bool ActiveSent);

/// <summary>Either call may throw or hang. It is made again, and alarms do not wait for it.</summary>
internal interface IPositionStore
{
    /// <summary>Null for a name that has never been written.</summary>
    /// <exception cref="InvalidDataException">What is stored is damaged, so another try would not help.</exception>
    Task<ForwardPosition?> ReadAsync(string name, CancellationToken stop);

    Task WriteAsync(string name, ForwardPosition position, CancellationToken stop);
}
