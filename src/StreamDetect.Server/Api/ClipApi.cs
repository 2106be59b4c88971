using StreamDetect.V1;

namespace StreamDetect.Server.Api;

internal sealed class ClipApi : ClipService.ClipServiceBase;
