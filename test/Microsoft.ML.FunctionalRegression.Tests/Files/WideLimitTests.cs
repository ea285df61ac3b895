namespace Microsoft.ML.FunctionalRegression.Tests.Files;

public sealed class WideLimitTests
{
    [Fact]
    public void A_header_with_too_many_points_is_refused_before_it_is_cut_into_cells()
    {
        using var folder = new TempFolder();
        string points = string.Join(',', Enumerable.Range(0, 1_000_001));
        string path = folder.Write("wide.csv", $"x,{points}\n1,{points}");

        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Assert.Throws<FormatException>(() => new MLContext().Data.LoadCurves(path)).Message;

        Assert.Contains("1000001 points, and the limit is 1000000", message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 150_000_000);
    }
}
