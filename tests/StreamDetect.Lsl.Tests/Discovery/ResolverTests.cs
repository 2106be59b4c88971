using System.Net;
using System.Text;

namespace StreamDetect.Lsl.Tests.Discovery;

public sealed class ResolverTests : LoopbackTest
{
    [Theory]
    [InlineData("O'Brien")]
    [InlineData("the \"quiet\" bed")]
    [InlineData("both ' and \" <&> 床")]
    public async Task A_name_is_found_whatever_it_holds(string name)
    {
        Offer(Eeg);
        var wanted = Offer(Eeg with { Name = name });
        var found = await new StreamResolver(Config).FindAsync(StreamQuery.Where("name", name), Patience);
        Assert.Equal((wanted.Info.Uid, name, IPAddress.Loopback), (found.Uid, found.Name, found.Address));
    }

    [Fact]
    public async Task An_or_does_not_reach_into_another_session()
    {
        Own(new StreamOutlet(Eeg, Config with { SessionId = "another" }));
        var ours = Offer(Eeg);
        IReadOnlyList<StreamInfo> found;
        do
        {
            found = await new StreamResolver(Config).ResolveAsync(TimeSpan.FromSeconds(0.5), "type='ECG' or type='EEG'", Patience);
        }
        while (found.Count == 0);
        Assert.Equal(ours.Info.Uid, Assert.Single(found).Uid);
    }

    [Theory]
    [InlineData("false()) or (true()")]
    [InlineData("name='a\nb'")]
    public Task A_predicate_that_would_break_the_query_is_refused(string predicate) =>
        Assert.ThrowsAsync<LslException>(() => new StreamResolver(Config).FindAsync(predicate, Patience));

    [Fact]
    public async Task A_watch_sees_streams_come_and_go()
    {
        var watch = new StreamResolver(Config).WatchAsync(cancellation: Patience).GetAsyncEnumerator(Patience);
        var first = Offer(Eeg);
        await UntilAsync("Bed 1");
        Offer(Eeg with { Name = "Bed 2" });
        await UntilAsync("Bed 1", "Bed 2");
        first.Dispose();
        await UntilAsync("Bed 2");
        await watch.DisposeAsync();

        async Task UntilAsync(params string[] names)
        {
            do
            {
                Assert.True(await watch.MoveNextAsync());
            }
            while (!watch.Current.Select(stream => stream.Name).SequenceEqual(names));
        }
    }

    [Fact]
    public async Task More_resolvers_and_outlets_than_ports_all_find_each_other()
    {
        var resolver = new StreamResolver(Config);
        var finds = Enumerable.Range(0, 40).Select(bed => resolver.FindAsync($"name='{bed}'", Patience)).ToArray();
        var outlets = Enumerable.Range(0, 250).Select(bed => Offer(Eeg with { Name = $"{bed}" })).ToArray();
        Assert.Equal(outlets.Take(40).Select(outlet => outlet.Info.Uid), (await Task.WhenAll(finds)).Select(found => found.Uid));

        var all = await resolver.WatchAsync(cancellation: Patience).FirstAsync(streams => streams.Count == 250, Patience);
        Assert.Equal("249", (await ConnectAsync(all.Single(stream => stream.Name == "249"))).Info.Name);
    }

    [Fact]
    public async Task Only_a_valid_reply_to_this_query_counts_and_an_invalid_one_is_explained()
    {
        var peer = Udp(Config.BasePort + 5);
        List<string> warnings = [];
        var finding = new StreamResolver(Config with { SessionId = "default" }) { OnWarning = warnings.Add }.FindAsync("type='EEG'", Patience);
        var buffer = new byte[1024];
        var query = QueryDatagram.Read(Encoding.UTF8.GetString(buffer, 0, await peer.ReceiveAsync(buffer, Patience)))!;
        var xml = Captures.Text("shortinfo-reply.bin").Split("\r\n", 2)[1];
        string[] replies =
        [
            $"another-id\r\n{xml.Replace("Bed 7", "Bed 8", StringComparison.Ordinal)}",
            $"{query.Id}\r\n{xml.Replace("256.0", "256,0", StringComparison.Ordinal)}",
            $"{query.Id}\r\n{xml}",
        ];
        foreach (var reply in replies)
        {
            await peer.SendToAsync(Encoding.UTF8.GetBytes(reply), new IPEndPoint(IPAddress.Loopback, query.ReplyPort), Patience);
        }

        Assert.Equal("Bed 7 <EEG> & more", (await finding).Name);
        Assert.Contains("invalid nominal_srate, '256,0", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("count(desc/channels/channel)=0 and nominal_srate>255", true)]
    [InlineData("type='EEG' and", false)]
    [InlineData("unknown()", false)]
    [InlineData("$variable", false)]
    [InlineData("//*[//*[//*[//*[//*[//*[//*[//*[//*[//*[false()]]]]]]]]]] or true()", false)]
    public void An_invalid_or_endless_query_does_not_match(string query, bool matches) => Assert.Equal(matches, new Advert(Eeg).Matches(query));
}
