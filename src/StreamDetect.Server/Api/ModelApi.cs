using StreamDetect.V1;

namespace StreamDetect.Server.Api;

internal sealed class ModelApi : ModelService.ModelServiceBase;
