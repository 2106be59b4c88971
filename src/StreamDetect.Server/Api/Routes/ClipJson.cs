using Grpc.Core;
using StreamDetect.V1;

namespace StreamDetect.Server.Api.Routes;

internal sealed class ClipJson(ClipApi api) : ClipRoutes.ClipRoutesBase
{
    public override Task<GetClipResponse> GetClip(GetClipRequest request, ServerCallContext context) => api.GetClip(request, context);

    public override Task<ReadClipSignalResponse> ReadClipSignal(ReadClipSignalRequest request, ServerCallContext context) => api.ReadClipSignal(request, context);
}
