namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>A curve's measured values on one scale of the label, at their places in increasing order.</summary>
internal sealed record Trace(double[] Places, double[] Values)
{
    /// <summary>The means of neighbouring values, of which there are at most that many.</summary>
    public Trace Binned(int count)
    {
        int size = Interval.CountOf(Values.Length, count);
        double[] Means(double[] all) => [.. all.Chunk(size).Select(bin => bin.Average())];
        return size <= 1 ? this : new Trace(Means(Places), Means(Values));
    }
}

/// <summary>A trace with its landmarks.</summary>
internal sealed record MarkedTrace(Trace Trace, double[] Landmarks);
