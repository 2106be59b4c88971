using System.Reflection;
using Prometheus;

namespace StreamDetect.Server.Hosting;

/// <summary>Which build runs, since when, and at what cost.</summary>
internal sealed class ProcessMetrics
{
    private readonly Counter cpu;
    private readonly Gauge memory;

    public ProcessMetrics(IMetricFactory metrics)
    {
        var version = typeof(ProcessMetrics).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        metrics.CreateGauge("streamdetect_build_info", "The versions of the daemon and of .NET.", ["version", "runtime"]).WithLabels(version, Environment.Version.ToString()).Set(1);
        metrics.CreateGauge("streamdetect_start_time_seconds", "When the daemon started, in Unix time.").SetToCurrentTimeUtc();
        cpu = metrics.CreateCounter("streamdetect_cpu_seconds_total", "The CPU time of the whole process.");
        memory = metrics.CreateGauge("streamdetect_resident_memory_bytes", "The resident memory of the whole process.");
    }

    public void Refresh()
    {
        cpu.IncTo(Environment.CpuUsage.TotalTime.TotalSeconds);
        memory.Set(Environment.WorkingSet);
    }
}
