using System.Numerics.Tensors;

namespace Microsoft.ML.FunctionalRegression.Models;

/// <summary>A model's mean in the label's units: the weighted sum of its members, kept within the limits.</summary>
internal sealed record Blend(Member[] Members, SmallValueRule? SmallValues, ValueRange Range)
{
    /// <summary>The member with the most weight. A posterior belongs to a model that has no other.</summary>
    public Expansion Main => Members[0].Mean;

    public static Blend Read(ModelReader reader, Standardization units)
    {
        if (reader.Version == 1)
        {
            Expansion only = Expansion.Read(reader, units.Features.Dimension, units.Points.Dimension);
            return new Blend([new Member(only, units.LinearLabel, 1)], null, ValueRange.Unlimited);
        }

        Member[] members = reader.ReadList(() => reader.ReadSection("member", () => Member.Read(reader, units)));
        reader.Require(members.Length > 0, "it has no members");
        SmallValueRule? smallValues = reader.ReadOptional(() => SmallValueRule.Read(reader, members.Length, units.Points.Dimension));
        return new Blend(members, smallValues, ValueRange.Read(reader));
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Members, member => writer.WriteSection("member", () => member.Write(writer)));
        writer.WriteOptional(SmallValues, rule => rule.Write(writer));
        Range.Write(writer);
    }

    /// <summary>The same with no limits, and no ceiling on any member.</summary>
    public Blend Unlimited() =>
        new(Array.ConvertAll(Members, member => member with { Label = member.Label.Unlimited() }), SmallValues, ValueRange.Unlimited);

    public PointSet At(Matrix points) =>
        new(points, Array.ConvertAll(Members, member => member.Mean.At(points)), SmallValues?.RatiosAt(points) ?? []);

    /// <summary>Each member's c(x) for each row of features. They stay valid while the workspace's matrices do.</summary>
    public void Coefficients(Matrix features, Span<Matrix> byMember, Workspace workspace)
    {
        for (int i = 0; i < Members.Length; i++)
            byMember[i] = Members[i].Mean.Coefficients(features, workspace);
    }

    /// <summary>One row's mean at some points.</summary>
    public void Evaluate(ReadOnlySpan<Matrix> coefficients, int row, PointSet points, Span<double> mean, Workspace workspace)
    {
        int inUse = workspace.InUse;
        Span<double> leading = workspace.TakeVector(points.Count).Values;
        Span<double> other = workspace.TakeVector(points.Count).Values;
        mean.Clear();
        for (int i = 0; i < Members.Length; i++)
        {
            Span<double> values = i == SmallValues?.Leader ? leading : other;
            points.Maps[i].Apply(coefficients[i], row, values, workspace);
            Members[i].Label.Undo(values);
            TensorPrimitives.MultiplyAdd(values, Members[i].Weight, mean, mean);
        }

        SmallValues?.Apply(mean, leading, points.SmallValueRatios);
        Range.Clamp(mean);
        workspace.InUse = inUse;
    }

    /// <summary>The same mean as a formula, perhaps with a change to each member's coefficients.</summary>
    public Operand Formula(PointSet points, Operand x, Func<int, Operand, Operand>? change = null)
    {
        var members = new Operand[Members.Length];
        foreach ((int i, Member member) in Members.Index())
        {
            Operand coefficients = member.Mean.Coefficients(x);
            members[i] = member.Label.UndoFormula(points.Maps[i].Apply(change?.Invoke(i, coefficients) ?? coefficients));
        }

        Operand mean = members.Zip(Members, (values, member) => values * member.Weight).Aggregate((sum, next) => sum + next);
        return Range.Formula(SmallValues?.Formula(mean, members[SmallValues.Leader], points.SmallValueRatios) ?? mean);
    }

    /// <summary>One row of means for each row of features.</summary>
    public Matrix Predict(Matrix features, PointSet points, Workers workers)
    {
        var workspace = new Workspace(workers);
        var coefficients = new Matrix[Members.Length];
        Coefficients(features, coefficients, workspace);
        var means = new Matrix(features.Rows, points.Count);
        var mean = new double[points.Count];
        for (int row = 0; row < features.Rows; row++)
        {
            Evaluate(coefficients, row, points, mean, workspace);
            means.SetRow(row, mean);
        }

        return means;
    }
}
