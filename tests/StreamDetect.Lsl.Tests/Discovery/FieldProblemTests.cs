using System.Globalization;
using System.Net;
using System.Text;

namespace StreamDetect.Lsl.Tests.Discovery;

public sealed class FieldProblemTests : LoopbackTest
{
    [Fact]
    public async Task All_of_several_local_streams_are_found_though_only_one_hears_the_shared_port()
    {
        // Other settings give each outlet sockets of its own, as another program has.
        var outlets = Enumerable.Range(1, 3).Select(less => Own(new StreamOutlet(Eeg, Config with { PortRange = Config.PortRange - less }))).ToList();
        Assert.Equal(3, outlets.Select(outlet => outlet.Info.Ports.Service).Distinct().Count());

        var found = await new StreamResolver(Config).WatchAsync(cancellation: Patience).FirstAsync(streams => streams.Count == 3, Patience);
        Assert.Equal(outlets.Select(outlet => outlet.Info.Uid).Order(), found.Select(stream => stream.Uid).Order());
    }

    [Fact]
    public async Task A_firewall_lets_discovery_replies_in_because_queries_leave_from_the_reply_port()
    {
        var (peer, buffer) = (Udp(Config.BasePort), new byte[1024]);
        await new StreamResolver(Config).ResolveAsync(TimeSpan.Zero, cancellation: Patience);

        var asked = await peer.ReceiveFromAsync(buffer, new IPEndPoint(IPAddress.Any, 0), Patience);
        Assert.Equal(((IPEndPoint)asked.RemoteEndPoint).Port, QueryDatagram.Read(Encoding.UTF8.GetString(buffer, 0, asked.ReceivedBytes))!.ReplyPort);
    }

    [Fact]
    public void Decimal_commas_are_never_written_and_a_description_with_one_says_why_it_is_unusable()
    {
        var (usual, commas) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;
        var xml = StreamXml.Write(Offer(Eeg with { NominalRateHz = 199.5 }).Info, full: false);
        CultureInfo.CurrentCulture = usual;

        Assert.DoesNotContain(',', xml);
        var fault = Assert.Throws<InvalidDataException>(() => StreamXml.Read(xml.Replace(">199.5", ">199,5", StringComparison.Ordinal), null));
        Assert.Contains("nominal_srate, '199,5", fault.Message, StringComparison.Ordinal);
    }
}
