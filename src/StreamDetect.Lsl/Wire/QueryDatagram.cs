using System.Text;

namespace StreamDetect.Lsl;

internal sealed record QueryDatagram(string Query, int ReplyPort, string Id)
{
    public static QueryDatagram? Read(string text) =>
        text.Split('\n', 4, StringSplitOptions.TrimEntries) is ["LSL:shortinfo", var query, var last, ..]
        && last.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [var port, { Length: <= LslLimits.LongestId } id]
        && Numbers.TryParse(port, out int replyPort) && replyPort is > 0 and <= ushort.MaxValue
            ? new QueryDatagram(query, replyPort, id)
            : null;

    public byte[] ToBytes() => Encoding.UTF8.GetBytes($"LSL:shortinfo\r\n{Query}\r\n{ReplyPort} {Id}\r\n");
}
