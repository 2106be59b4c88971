using System.Runtime.InteropServices;

namespace StreamDetect.Detection.Gpu;

/// <summary>Which GPU providers are worth trying. Loading one only to hear that it has no device is slow, so this asks the system, once.</summary>
internal static partial class GpuHardware
{
    private const string Vulkan = "libvulkan.so.1";

    private static readonly Lazy<InferenceProvider[]> Found = new(Find);

    /// <summary>VkPhysicalDeviceType.</summary>
    public enum DeviceType { Other, Integrated, Discrete, Virtual, Software }

    /// <summary>Best first.</summary>
    public static IReadOnlyList<InferenceProvider> Providers => Found.Value;

    public static unsafe DeviceType[] ListVulkanDevices()
    {
        const int MostDevices = 16, TypeIndex = 4, PropertiesInts = 512;
        var info = stackalloc long[8] { 1, 0, 0, 0, 0, 0, 0, 0 }; // VkInstanceCreateInfo, with nothing but its type.
        if (!NativeLibrary.TryLoad(Vulkan, out _) || CreateInstance(info, 0, out var instance) != 0)
        {
            return [];
        }

        var devices = stackalloc nint[MostDevices];
        var properties = stackalloc int[PropertiesInts];
        var count = MostDevices;
        var types = new DeviceType[EnumerateDevices(instance, ref count, devices) < 0 ? 0 : count];
        for (var index = 0; index < types.Length; index++)
        {
            GetProperties(devices[index], properties);
            types[index] = (DeviceType)properties[TypeIndex];
        }

        DestroyInstance(instance, 0);
        return types;
    }

    private static InferenceProvider[] Find()
    {
        // /dev/dxg is the GPU under Windows's Linux subsystem, and /dev/nvmap that of a Jetson.
        var mayBeNvidia = File.Exists("/proc/driver/nvidia/version") || File.Exists("/dev/nvidiactl") || File.Exists("/dev/dxg") || File.Exists("/dev/nvmap");
        List<InferenceProvider> found = mayBeNvidia ? [InferenceProvider.Cuda] : [];

        // A server's display chip has a device file too, and Vulkan would then run in software, far slower than the CPU provider.
        if ((mayBeNvidia || Directory.Exists("/dev/dri")) && ListVulkanDevices().Any(type => type is DeviceType.Integrated or DeviceType.Discrete or DeviceType.Virtual))
        {
            found.Add(InferenceProvider.WebGpu);
        }

        return [.. found];
    }

    [LibraryImport(Vulkan, EntryPoint = "vkCreateInstance")]
    private static unsafe partial int CreateInstance(long* info, nint allocator, out nint instance);

    [LibraryImport(Vulkan, EntryPoint = "vkEnumeratePhysicalDevices")]
    private static unsafe partial int EnumerateDevices(nint instance, ref int count, nint* devices);

    [LibraryImport(Vulkan, EntryPoint = "vkGetPhysicalDeviceProperties")]
    private static unsafe partial void GetProperties(nint device, int* properties);

    [LibraryImport(Vulkan, EntryPoint = "vkDestroyInstance")]
    private static partial void DestroyInstance(nint instance, nint allocator);
}
