using StreamDetect.Training.Data;
using StreamDetect.Training.Discharges;

namespace StreamDetect.Training.Diffusion;

internal static class PatientParts
{
    /// <summary>Deals whole patients into parts. Those with a marked window go first, one to each part in turn.</summary>
    public static DischargeWindow[][] Deal(IEnumerable<DischargeWindow> windows, int parts, Func<DischargeWindow, bool> isMarked, Random random)
    {
        var patients = windows.GroupBy(PatientName.Of).OrderBy(patient => patient.Key.ToString(), StringComparer.Ordinal);
        return [.. PatientFolds.Deal(patients, parts, patient => patient.Any(isMarked), patient => patient.Key.Dataset, random).Select(part => part.SelectMany(patient => patient).ToArray())];
    }

    public static int Count(IEnumerable<DischargeWindow> windows) => windows.Select(PatientName.Of).Distinct().Count();
}
