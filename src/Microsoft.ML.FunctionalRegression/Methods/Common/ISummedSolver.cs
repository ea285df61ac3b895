namespace Microsoft.ML.FunctionalRegression.Methods;

/// <summary>Totals over curves whose size does not depend on how many there were, and which add across shards.</summary>
internal interface ISums<in TSelf>
{
    void Merge(TSelf other);
}

/// <summary>A solver that sees its data only through sums, so that it can stream them.</summary>
internal interface ISummedSolver<TSums>
    where TSums : ISums<TSums>
{
    TSums NewSums();

    void Add(TSums sums, ScaledCurves block);

    Solution Solve(TSums sums);
}
