using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Server.Cluster.Storage;

namespace StreamDetect.Server.Security;

/// <summary>A cluster's tokens: the token file, kept in its database.</summary>
internal sealed class TokenTable(SharedFiles shared, TimeProvider clock) : TokenStore(clock)
{
    public override string Location => shared.Location;

    private protected override string Title => $"The token file in {Location}";

    public override IReadOnlyList<Token> Read() => Parse(shared.Read(FileNames.Tokens));

    public IReadOnlyList<Token> Parse(byte[]? content) => content is null ? [] : Parse(new MemoryStream(content));

    private protected override void Change(Func<IReadOnlyList<Token>, IReadOnlyList<Token>> change) =>
        shared.Change(FileNames.Tokens, Clock.GetUtcNow(), content => ToJson(change(Parse(content))));
}
