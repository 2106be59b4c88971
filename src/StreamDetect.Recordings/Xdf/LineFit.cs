namespace StreamDetect.Recordings.Xdf;

/// <summary>A least-squares line that keeps no points. Its sums are centred, so a day of stamps loses no precision.</summary>
internal struct LineFit
{
    private double weights;
    private double firstY;
    private double meanX;
    private double meanY;
    private double spread;
    private double covariance;

    private readonly double Slope => spread > 1e-18 ? covariance / spread : 0;

    public void Add(double x, double y, double weight = 1)
    {
        firstY = weights == 0 ? y : firstY;
        var (before, dx, dy) = (weights, x - meanX, y - firstY - meanY);
        weights += weight;
        var share = weight / weights;
        (meanX, meanY) = (meanX + (dx * share), meanY + (dy * share));
        (spread, covariance) = (spread + (before * share * dx * dx), covariance + (before * share * dx * dy));
    }

    public readonly double At(double x) => firstY + meanY + (Slope * (x - meanX));
}
