using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Tests.Accuracy;
using Microsoft.ML.FunctionalRegression.Tests.Contract;
using Microsoft.ML.FunctionalRegression.Tests.Transforms;

namespace Microsoft.ML.FunctionalRegression.Tests.Robustness;

/// <summary>One way in which a transformer is written to a file: how to fit it, and what to ask of it afterwards.</summary>
internal sealed record StoredForm(
    string Name,
    Func<IEstimator<ITransformer>> Estimator,
    Func<IDataView> Training,
    Func<ITransformer, double[]> Outputs,
    int SinceVersion = 1
)
{
    private static readonly MLContext ML = new(seed: 1);
    private static readonly string[] Columns = ["Score", "Variance", "LowerBound", "UpperBound", "Samples"];

    public static StoredForm[] All { get; } =
        [.. Enum.GetValues<UncertaintyKind>().SelectMany(Models), .. Blends(), Designed(), .. Structured(), .. Transforms()];

    private static IDataView OnGrid() => SampleCurves.OnGrid(12).View(withPoints: true);

    private static IDataView Irregular() => SampleCurves.Irregular(12).View(withPoints: true);

    private static IDataView Materials() => ML.Data.LoadFromEnumerable(MaterialsPipelineTests.Material.Examples());

    private static IEnumerable<StoredForm> Models(UncertaintyKind uncertainty)
    {
        StoredForm Model(string name, CurveTrainerOptions options, Func<IDataView> training)
        {
            (options.Uncertainty, options.SampleCount) = (uncertainty, 1);
            return new StoredForm($"{name}-{uncertainty}", () => options.Trainer(), training, Predict);
        }

        double[] centers = [0, 0.3, 0.6, 1];
        yield return Model("Krfd", new KrfdTrainer.Options(), OnGrid);
        yield return Model("Krfd-LowRank", new KrfdTrainer.Options { InducingCount = 6, Baseline = true }, OnGrid);
        yield return Model("Krfd-Baseline", new KrfdTrainer.Options { Baseline = true, Band = BandKind.Simultaneous }, OnGrid);
        yield return Model(
            "Krfd-Paper",
            new KrfdTrainer.Options
            {
                Baseline = true,
                Standardize = false,
                IncludeNoise = false,
            },
            OnGrid
        );
        yield return Model("Krsfd", new KrsfdTrainer.Options(), Irregular);
        yield return Model("Krsfd-LowRank", new KrsfdTrainer.Options { InducingCount = 4, Centers = centers }, Irregular);
        yield return Model("Krsfd-Truncated", new KrsfdTrainer.Options { InputSparsity = 0.3, Centers = centers }, Irregular);
        yield return Model(
            "Krsfd-Iterative",
            new KrsfdTrainer.Options { Solver = SparseSolverKind.ConjugateGradient, Centers = centers },
            Irregular
        );
        yield return Model("FunctionalLinear", new FunctionalLinearTrainer.Options(), OnGrid);
        yield return Model("FunctionalLinear-Irregular", new FunctionalLinearTrainer.Options { Centers = centers }, Irregular);
        yield return Model("FunctionalLinear-Spectral", new FunctionalLinearTrainer.Options { Points = SampleCurves.Grid }, () =>
            SampleCurves.OnGrid(12).View()
        );
        yield return Model("PointwiseKernelRidge", new PointwiseKernelRidgeTrainer.Options(), OnGrid);
    }

    private static IEnumerable<StoredForm> Structured()
    {
        static CurveTrainer Trainer() => new KrfdTrainer.Options { ProjectFeatures = true, SampleCount = 1 }.Trainer();
        yield return new("Krfd-Aligned-Calibrated", Trainer, () => MovingPeakTests.Fronts(isIrregular: false), Predict, SinceVersion: 3);
        yield return new("Krfd-Projected-Calibrated", Trainer, WeightedSumTests.Ridge, Predict, SinceVersion: 3);
    }

    // One factor at a time leaves the interaction untested, and the member has a ceiling and smooths twice.
    private static StoredForm Designed()
    {
        static IDataView Runs() =>
            SampleCurves
                .OnGrid(12)
                .Select((curve, i) => curve with { Features = i < 6 ? [i / 5.0, 0.5] : [0.5, i / 5.0 - 1.2] })
                .View(true);

        MemberHyperparameters member = new()
        {
            Kind = MemberKind.Parts,
            Parts = [new() { InputKernel = new(KernelKind.Matern52, 2), Ridge = 0.01 }],
            LabelScale = LabelScale.Log,
            LabelOffset = 9,
            Ceiling = 0.5,
            Smoothing = 1,
            SmoothsTwice = true,
        };
        var options = new KrfdTrainer.Options { Members = [member], SampleCount = 1 };
        return new StoredForm("Krfd-Designed", () => options.Trainer(), Runs, Predict, SinceVersion: 3);
    }

    private static IEnumerable<StoredForm> Blends()
    {
        static StoredForm Model(string name, CurveTrainerOptions options, Func<IDataView> training)
        {
            options.SampleCount = 1;
            return new StoredForm(name, () => options.Trainer(), training, Predict, SinceVersion: 2);
        }

        PartHyperparameters bent = new()
        {
            Components = 1,
            InputKernel = new(KernelKind.Matern52, 2) { Bend = [1, -2] },
            LinearWeight = 0.1,
            Ridge = 0.01,
        };
        PartHyperparameters rough = new()
        {
            InputKernel = new(KernelKind.Laplacian, 3),
            Ridge = 0.1,
            GroupRidge = 0.01,
        };
        MemberHyperparameters parts = new()
        {
            Kind = MemberKind.Parts,
            Parts = [bent, rough],
            Weight = 0.3,
            LabelOffset = 9,
        };
        MemberHyperparameters[] members =
        [
            parts with
            {
                LabelScale = LabelScale.Log,
                Gain = 1.01,
                LeadsSmallValues = true,
            },
            parts with
            {
                LabelScale = LabelScale.SquareRoot,
                ScalesPoints = true,
                Smoothing = 1,
            },
            new()
            {
                Kind = MemberKind.SingleKernel,
                Smoothing = 0.5,
                Weight = 0.3,
            },
            new() { Kind = MemberKind.MeanCurve, Weight = 0.1 },
        ];
        yield return Model(
            "Krfd-Blend",
            new KrfdTrainer.Options
            {
                Members = members,
                MinimumValue = -9,
                MaximumValue = 1.5,
                NoveltyColumnName = "Novelty",
            },
            OnGrid
        );
        yield return Model("Krfd-Blend-LowRank", new KrfdTrainer.Options { Members = members, InducingCount = 6 }, OnGrid);
        yield return Model("Krfd-Periodic", new KrfdTrainer.Options { PointKernel = new(KernelKind.Periodic) { Period = 1.5 } }, OnGrid);
        var posterior = new KrsfdTrainer.Options { Uncertainty = UncertaintyKind.Posterior };
        yield return Model("Krsfd-Continuous-Posterior", posterior, Irregular) with { SinceVersion = 3 };
        yield return Model("Krsfd-Thorough", new KrsfdTrainer.Options { Effort = Effort.Thorough }, Irregular);

        Curve Spiked(Curve curve, int row) => row == 3 ? curve with { Label = [-999, .. curve.Label[1..]] } : curve;
        yield return Model("Krfd-Outliers", new KrfdTrainer.Options(), () =>
            SampleCurves.OnGrid(30).Select(Spiked).ToArray().View(withPoints: true)
        );
    }

    private static IEnumerable<StoredForm> Transforms()
    {
        var table = new ComponentTable(
            ["Fe", "O", "H"],
            ["size", "mass"],
            [
                [3, 56],
                [2, 16],
                [1, double.NaN],
            ]
        );
        yield return new StoredForm(
            "KernelMeanDescriptor",
            () => ML.Transforms.KernelMeanDescriptor("Features", "Formula", table, 3),
            Materials,
            model => Values(model.Transform(Materials()), "Features")
        );
        yield return new StoredForm(
            "ResampleCurves",
            () => ML.Transforms.ResampleCurves(points: [0, 0.5, 1, 2], smoothingWindow: 3, cropStart: 0.5, unitSum: true),
            Materials,
            model => [.. Values(model.Transform(Materials()), "Label").Select(value => double.IsNaN(value) ? -1 : value)]
        );
        yield return new StoredForm(
            "FillInCurves",
            () => new FillingIn(),
            OnGrid,
            model => Values(model.Transform(Irregular()), "Score"),
            SinceVersion: 2
        );
        yield return new StoredForm(
            "FlattenCurves",
            () => CurveModelKind.FunctionalLinear.Trainer().Append(ML.Transforms.FlattenCurves()),
            OnGrid,
            model => [.. model.Transform(OnGrid()).GetColumn<float>("Score").Select(value => (double)value)]
        );
    }

    private static double[] Predict(ITransformer model)
    {
        Curve[] queries = [new() { Features = [0.3, 0.6], Points = [0.5, 0.1] }, new() { Features = [1.5, -0.2], Points = [0.8] }];
        IDataView scored = model.Transform(queries.View(withPoints: true));
        return [.. Columns.SelectMany(column => Values(scored, column))];
    }

    private static double[] Values(IDataView view, string column) =>
        ((VectorDataViewType)view.Schema[column].Type).ItemType == NumberDataViewType.Single
            ? [.. view.GetColumn<float[]>(column).SelectMany(row => row).Select(value => (double)value)]
            : [.. view.Curves(column).SelectMany(row => row)];

    private sealed class FillingIn : IEstimator<ITransformer>
    {
        public ITransformer Fit(IDataView input) => ML.Transforms.FillInCurves(ML.Regression.Trainers.Krfd().Fit(input));

        public SchemaShape GetOutputSchema(SchemaShape inputSchema) => ML.Regression.Trainers.Krfd().GetOutputSchema(inputSchema);
    }
}
