using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Data;

namespace Microsoft.ML.FunctionalRegression.Tests.Transforms;

public class KernelMeanDescriptorTests
{
    private static readonly ComponentTable Solvents = new(
        ["water", "ethanol", "acetone"],
        ["polarity", "boils"],
        [
            [10.2, 100],
            [4.3, 78],
            [5.1, 56],
        ]
    );

    private readonly MLContext _ml = new(seed: 1);

    [Theory]
    [InlineData(2)]
    [InlineData(10)]
    [InlineData(33)]
    public void Equals_the_definition(int gridSize)
    {
        ComponentTable table = ComponentTable.Elements;
        (string Element, double Weight)[] mixture = [("Ca", 0.2), ("O", 0.4), ("H", 0.4)];
        double spacing = 1.0 / (gridSize - 1);
        IEnumerable<double> expected =
            from property in table.Properties
            let all = table.Components.Select(element => table[element, property]).ToArray()
            from k in Enumerable.Range(0, gridSize)
            select mixture.Sum(part =>
            {
                double scaled = (table[part.Element, property] - all.Min()) / (all.Max() - all.Min());
                return part.Weight * Math.Exp(-Math.Pow(scaled - (k * spacing), 2) / (spacing * spacing));
            });

        Assert.Equal(expected, Describe(Formulas("Ca(OH)2"), table, gridSize)[0], Close);
    }

    [Fact]
    public void Slots_are_named_by_property_and_grid_point()
    {
        IDataView data = Formulas("water");
        DataViewSchema.Column output = _ml
            .Transforms.KernelMeanDescriptor("Features", "Mixture", Solvents, 2)
            .Fit(data)
            .Transform(data)
            .Schema["Features"];

        Assert.Equal(["polarity_0", "polarity_1", "boils_0", "boils_1"], output.SlotNames());
    }

    [Fact]
    public void Weights_in_any_unit_equal_the_formula() =>
        Assert.Equal(Describe(Formulas("water0.75acetone0.25"), Solvents)[0], Describe(Weights([30, 0, 10]), Solvents)[0], Close);

    [Fact]
    public void Named_weights_are_matched_by_name_and_keep_their_order_when_later_rows_have_no_names()
    {
        IDataView scalars = _ml.Data.LoadFromEnumerable([new Blend { Acetone = 1, Water = 3 }]);
        IDataView named = _ml.Transforms.Concatenate("Mixture", "acetone", "water").Fit(scalars).Transform(scalars);
        KernelMeanDescriptorTransformer model = _ml.Transforms.KernelMeanDescriptor("Features", "Mixture", Solvents).Fit(named);
        double[] expected = Describe(Formulas("water3acetone"), Solvents)[0];

        Assert.Equal(expected, model.Transform(named).GetColumn<double[]>("Features").Single(), Close);
        Assert.Equal(expected, model.Transform(Weights([1, 3])).GetColumn<double[]>("Features").Single(), Close);

        var partial = new ComponentTable(
            ["water", "oil"],
            ["p"],
            [
                [1],
                [2],
            ]
        );
        Assert.Contains(
            "'acetone'",
            Assert.Throws<ArgumentOutOfRangeException>(() => Describe(named, partial)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_missing_mixture_is_NaN_and_leaves_the_others_alone()
    {
        double[][] formulas = Describe(Formulas(" ", null, "water"), Solvents);
        double[][] weights = Describe(Weights([0, 0, 0], [1, double.NaN, 0], [1, 0, 0]), Solvents);

        Assert.All(formulas[..2].Concat(weights[..2]).SelectMany(row => row), value => Assert.True(double.IsNaN(value)));
        Assert.Equal(formulas[2], weights[2]);
        Assert.All(weights[2], value => Assert.InRange(value, 0, 1));
    }

    [Fact]
    public void Constant_unknown_and_huge_properties_stay_finite()
    {
        var table = new ComponentTable(
            ["A", "B"],
            ["constant", "gap", "empty", "huge"],
            [
                [5, 1, double.NaN, double.MinValue],
                [5, double.NaN, double.NaN, double.MaxValue],
            ]
        );
        double next = Math.Exp(-1);

        Assert.Equal([1, next, 0.5, next / 2, 0, 0, (1 + next) / 2, (1 + next) / 2], Describe(Formulas("AB"), table, 2)[0], Close);
    }

    [Fact]
    public void Bad_input_is_named()
    {
        Assert.Contains(
            "'Xy'",
            Assert.Throws<FormatException>(() => Describe(Formulas("NaCl", "XyO2"), null)).Message,
            StringComparison.Ordinal
        );
        Assert.Matches(
            "row 1 .* negative weight for 'ethanol'",
            Assert.Throws<InvalidOperationException>(() => Describe(Weights([1, 0, 0], [2, -1, 0]), Solvents)).Message
        );
        Assert.Matches(
            "row 0 .* 2 weights .* but needs 3",
            Assert.Throws<InvalidOperationException>(() => Describe(Weights([1, 0]), Solvents)).Message
        );
        Assert.Throws<ArgumentOutOfRangeException>("gridSize", () =>
            _ml.Transforms.KernelMeanDescriptor("Features", "Mixture", gridSize: 1)
        );
        Assert.Throws<ArgumentOutOfRangeException>("gridSize", () =>
            _ml.Transforms.KernelMeanDescriptor("Features", "Mixture", gridSize: int.MaxValue)
        );
    }

    [Fact]
    public void A_saved_descriptor_carries_its_table()
    {
        IDataView data = Formulas("water2ethanol");
        using var zip = new MemoryStream();
        _ml.Model.Save(_ml.Transforms.KernelMeanDescriptor("Features", "Mixture", Solvents, 4).Fit(data), data.Schema, zip);

        ITransformer loaded = new MLContext().Model.Load(zip, out _);

        Assert.Equal(Describe(data, Solvents, 4), loaded.Transform(data).GetColumn<double[]>("Features"));
    }

    private static bool Close(double expected, double actual) => Math.Abs(expected - actual) < 1e-12;

    private double[][] Describe(IDataView data, ComponentTable table, int gridSize = 10) =>
        [
            .. _ml
                .Transforms.KernelMeanDescriptor("Features", "Mixture", table, gridSize)
                .Fit(data)
                .Transform(data)
                .GetColumn<double[]>("Features"),
        ];

    private IDataView Formulas(params string[] formulas) =>
        _ml.Data.LoadFromEnumerable(formulas.Select(formula => new Row<string> { Mixture = formula }));

    private IDataView Weights(params double[][] rows) =>
        _ml.Data.LoadFromEnumerable(rows.Select(weights => new Row<double[]> { Mixture = weights }));

    private sealed class Row<T>
    {
        public T Mixture { get; set; }
    }

    private sealed class Blend
    {
        [ColumnName("acetone")]
        public float Acetone { get; set; }

        [ColumnName("water")]
        public float Water { get; set; }
    }
}
