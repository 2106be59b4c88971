namespace StreamDetect.Server.Forwarding;

/// <summary>Speaks one target's protocol, and moves its cursor past what the target has taken.</summary>
internal interface ISender
{
    /// <summary>False when nothing was due. After a throw, the next call tries the same again.</summary>
    Task<bool> SendNextAsync(CancellationToken stop);
}
