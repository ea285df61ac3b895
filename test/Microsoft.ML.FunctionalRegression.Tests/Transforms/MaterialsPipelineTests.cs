using Microsoft.ML.Data;

namespace Microsoft.ML.FunctionalRegression.Tests.Transforms;

public class MaterialsPipelineTests
{
    private static readonly double[] Grid = [0, 0.5, 1, 1.5, 2];

    private readonly MLContext _ml = new(seed: 1);

    [Fact]
    public void A_chain_that_resamples_its_label_predicts_from_a_formula_alone()
    {
        IDataView data = _ml.Data.LoadFromEnumerable(Material.Examples());
        ITransformer fitted = Pipeline(_ml).Fit(data);
        using var zip = new MemoryStream();
        _ml.Model.Save(fitted, data.Schema, zip);
        float[] expected = fitted.Transform(data).GetColumn<float[]>("Score").First();
        var formula = new FormulaOnly { Formula = Material.Examples().First().Formula };

        Assert.Equal(Grid.Length, expected.Length);
        foreach (ITransformer model in new[] { fitted, new MLContext().Model.Load(zip, out _) })
        {
            Assert.Equal(expected, model.Transform(_ml.Data.LoadFromEnumerable([formula])).GetColumn<float[]>("Score").Single());
            Assert.Equal(expected, _ml.Model.CreatePredictionEngine<FormulaOnly, Prediction>(model).Predict(formula).Score);
            Assert.Equal(
                expected,
                _ml.Model.CreatePredictionEngine<Material, Prediction>(model).Predict(new Material { Formula = formula.Formula }).Score
            );
        }
    }

    [Fact]
    public void Cross_validation_scores_the_resampled_labels()
    {
        var folds = _ml.Regression.CrossValidateCurves(_ml.Data.LoadFromEnumerable(Material.Examples()), Pipeline(_ml), 2);

        Assert.Equal(Material.Examples().Count() * Grid.Length, folds.Sum(fold => fold.Metrics.ObservationCount));
    }

    internal static IEstimator<ITransformer> Pipeline(MLContext ml) =>
        ml
            .Transforms.KernelMeanDescriptor("Features", "Formula", gridSize: 2)
            .Append(ml.Transforms.ResampleCurves(points: Grid, smoothingWindow: 3, unitSum: true))
            .Append(ml.Regression.Trainers.Krfd());

    internal sealed class Material
    {
        public string Formula { get; set; }

        public float[] Points { get; set; }

        public float[] Label { get; set; }

        public static IEnumerable<Material> Examples() =>
            Enumerable
                .Range(1, 12)
                .Select(count =>
                {
                    float[] points = [.. Enumerable.Range(0, 3 + count).Select(i => 2f * i / (2 + count))];
                    return new Material
                    {
                        Formula = $"Fe{count}O4",
                        Points = points,
                        Label = Array.ConvertAll(points, t => 2 + MathF.Sin(t * count / 6)),
                    };
                });
    }

    private sealed class FormulaOnly
    {
        public string Formula { get; set; }
    }

    private sealed class Prediction
    {
        public float[] Score { get; set; }
    }
}
