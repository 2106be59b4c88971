namespace StreamDetect.Training.Tests.Intracranial;

/// <summary>Made-up clips in the contest's layout, as scipy.io.savemat writes them.</summary>
public sealed class SciPyClips : IDisposable
{
    public static readonly string[] Labels = ["NVC_Ecog_c001", "NVC_Ecog_c002", "NVC_Ecog_c003"];

    private const string Python = "/usr/bin/python3";
    private const string Script = """
        import os, sys, numpy as np, scipy.io
        os.chdir(sys.argv[1])
        names = [f'NVC_Ecog_c00{n}' for n in (1, 2, 3)]
        noise = np.random.default_rng(1)
        def save(path, packed=True, **changes):
            os.makedirs(os.path.dirname(path), exist_ok=True)
            usual = dict(data=np.arange(3)[:, None] * 1000.0 + np.arange(128), freq=127.6, channels={name: name for name in names})
            scipy.io.savemat(path, {key: value for key, value in (usual | changes).items() if value is not None}, do_compression=packed)
        for n in range(30):
            save(f'Dog_1/Dog_1_interictal_segment_{n + 1}.mat', data=noise.normal(0, 20, (3, 128)))
        for n, latency in enumerate([*range(18), *range(5), *range(7, 12), *range(1, 11)]):
            save(f'Dog_1/Dog_1_ictal_segment_{n + 1}.mat', data=noise.normal(0, 20, (3, 128)) + 150 * np.sin(np.arange(128) / 3), latency=float(latency))
        save('Dog_1/Dog_1_test_segment_1.mat')
        save('forms/packed.mat')
        save('forms/plain.mat', packed=False, note=[1j])
        save('forms/cell.mat', channels=np.array(names, dtype=object))
        save('forms/rows.mat', channels=names, data=(np.arange(3)[:, None] * 1000 + np.arange(128)).astype('int16'))
        save('forms/long.mat', freq=64.0)
        save('forms/rateless.mat', freq=None)
        save('forms/short-list.mat', channels=names[:2])
        save('no-latency/Dog_2_ictal_segment_1.mat')
        open('forms/hdf5.mat', 'wb').write(b'MATLAB 7.3 MAT-file'.ljust(124) + b'\0\2IM' + bytes(384) + b'\x89HDF')
        open('forms/cut.mat', 'wb').write(open('forms/packed.mat', 'rb').read()[:300])
        """;

    private readonly ScratchFolder scratch = new();
    private Task<Outcome>? writing;

    public async Task<string> PathOfAsync(string relativePath)
    {
        Outside.Require(File.Exists(Python), "python3 is absent");
        var run = await (writing ??= ChildProcess.RunAsync(Python, "-c", Script, scratch.Root));
        Outside.Require(!run.Error.Contains("ModuleNotFoundError", StringComparison.Ordinal), "python3-scipy is absent");
        Assert.True(run.ExitCode == 0, run.Error);
        return scratch.PathOf(relativePath);
    }

    public void Dispose() => scratch.Dispose();
}
