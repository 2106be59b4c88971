using System.Diagnostics;

[assembly: AssemblyFixture(typeof(PostgresServer.SharedEnd))]

namespace StreamDetect.Tests.Support;

/// <summary>A private PostgreSQL on a free loopback port. It ends with the test process, however that ends.</summary>
internal sealed class PostgresServer : IDisposable
{
    public const string Password = "never-to-be-shown";
    private const string User = "streamdetect";

    // The shell stops the server, at once, when its input closes.
    private const string Guard = """exec 3<&0; "$@" & server=$!; (read -r _ <&3; kill -QUIT $server) >/dev/null 2>&1 & wait $server""";

    private static readonly string? Programs =
        (Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql").OrderDescending().Select(version => $"{version}/bin") : [])
        .Concat(Environment.GetEnvironmentVariable("PATH")?.Split(':') ?? []).FirstOrDefault(folder => File.Exists($"{folder}/initdb") && File.Exists($"{folder}/postgres"));

    private static readonly Lazy<PostgresServer> Common = new(() => new());

    private readonly KeptPort port = new();
    private readonly ScratchFolder folder;
    private Process? server;
    private int databases;

    public PostgresServer()
    {
        Outside.Require(Programs is not null, "PostgreSQL's initdb and postgres are absent");
        folder = new();
        var password = folder.Write("password", Password);
        if (Environment.IsPrivilegedProcess)
        {
            Finish(Launch(["chown", "-R", "nobody", folder.Root]));
        }

        Finish(Launch([.. Program("initdb"), "-D", Data, "-U", User, "--pwfile", password, "--auth=password", "--no-sync", "--no-locale", "-E", "UTF8", "--wal-segsize=1"]));
        Start();
    }

    /// <summary>One for the whole test project, started at its first use. Tests that stop it must not run beside others that use it.</summary>
    public static PostgresServer Shared => Common.Value;

    public int Port => port.Number;

    private string Data => folder.PathOf("data");

    /// <summary>Returns the connection string of a new, empty database.</summary>
    /// <param name="options">Those of CREATE DATABASE.</param>
    public string NewDatabase(string options = "")
    {
        var name = $"ward{Interlocked.Increment(ref databases)}";
        Execute($"CREATE DATABASE {name} {options}");
        return $"Host=127.0.0.1;Port={Port};Database={name};Username={User};Password={Password}";
    }

    /// <summary>Runs each command by itself, outside the tests' databases.</summary>
    public void Execute(params string[] commands) => Finish(Launch(
        [$"{Programs}/psql", "-Xq", "-v", "ON_ERROR_STOP=1", $"host=127.0.0.1 port={Port} user={User} password={Password} dbname=postgres", .. commands.Select(sql => $"--command={sql}")]));

    /// <summary>Returns when the server takes connections. It does nothing to one that runs.</summary>
    public void Start()
    {
        if (server is not null)
        {
            return;
        }

        string[] settings = ["listen_addresses=127.0.0.1", $"port={Port}", "unix_socket_directories=", "fsync=off", "shared_buffers=16MB", "dynamic_shared_memory_type=mmap"];
        server = Launch(["/bin/sh", "-c", Guard, "sh", .. Program("postgres"), "-D", Data, "--lc_messages=C", .. settings.Select(setting => $"--{setting}")]);
        var log = "";
        while (!log.Contains("ready to accept connections", StringComparison.Ordinal))
        {
            log += $"{server.StandardError.ReadLine() ?? throw new InvalidOperationException($"PostgreSQL did not start.\n{log}")}\n";
        }

        var unread = server.StandardError.BaseStream;
        new Thread(() => unread.CopyTo(Stream.Null)) { IsBackground = true }.Start();
    }

    /// <summary>As in a crash: no client is told, and no checkpoint is written.</summary>
    public void Stop()
    {
        server?.StandardInput.Close();
        server?.WaitForExit();
        server?.Dispose();
        server = null;
    }

    public void Dispose()
    {
        Stop();
        folder.Dispose();
        port.Dispose();
    }

    // PostgreSQL refuses to run as root.
    private static string[] Program(string name) =>
        Environment.IsPrivilegedProcess ? ["setpriv", "--reuid=nobody", "--regid=65534", "--clear-groups", $"{Programs}/{name}"] : [$"{Programs}/{name}"];

    private static Process Launch(string[] command) => Process.Start(
        new ProcessStartInfo(command[0], command[1..]) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true, WorkingDirectory = "/" })!;

    private static void Finish(Process process)
    {
        using (process)
        {
            var error = process.StandardError.ReadToEnd();
            process.WaitForExit();
            Assert.True(process.ExitCode == 0, error);
        }
    }

    /// <summary>Removes the shared server after the project's last test.</summary>
    internal sealed class SharedEnd : IDisposable
    {
        public void Dispose()
        {
            if (Common.IsValueCreated)
            {
                Shared.Dispose();
            }
        }
    }
}
