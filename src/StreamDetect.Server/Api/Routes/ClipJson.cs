using Grpc.Core;
using StreamDetect.V1;

namespace StreamDetect.Server.Api.Routes;

internal sealed class ClipJson(ClipApi api) : ClipRoutes.ClipRoutesBase
{
    public override Task<GetClipResponse> GetClip(GetClipRequest request, ServerCallContext context) => api.GetClip(request, context);
}
