// "save DATA" fits and saves each trainer behind a normaliser; "load DATA" loads them. Both print every output.
using Microsoft.ML;
using Microsoft.ML.Data;

var ml = new MLContext(seed: 1);
string[] paths = ["krfd.zip", "krsfd.zip", "flm.zip", "krr.zip"];

// Loading comes first, so that nothing has touched the library when ML.NET looks for it.
ITransformer[] models = args[0] == "load" ? [.. paths.Select(path => ml.Model.Load(path, out _))] : FitAndSave();
Print();

ITransformer[] FitAndSave()
{
    IDataView data = ml.Data.TakeRows(ml.Data.LoadCurves(args[1]), 40);
    IEstimator<ITransformer>[] trainers =
    [
        ml.Regression.Trainers.Krfd(sampleCount: 2),
        ml.Regression.Trainers.Krsfd(sampleCount: 2),
        ml.Regression.Trainers.FunctionalLinear(sampleCount: 2),
        ml.Regression.Trainers.PointwiseKernelRidge(sampleCount: 2),
    ];

    // Both kinds of cross-validation, since they lean on ML.NET's splitter and evaluator.
    double own = ml.Regression.CrossValidateCurves(data, trainers[2]).Average(fold => fold.Metrics.Regression.RSquared);
    double stock = ml
        .Regression.CrossValidate(data, trainers[2].Append(ml.Transforms.FlattenCurves()), 3)
        .Average(fold => fold.Metrics.RSquared);
    if (!(own > 0.3 && stock > 0.3))
        throw new InvalidOperationException($"Cross-validation gave R² {own} and {stock}.");

    return [.. trainers.Zip(paths, (trainer, path) =>
        {
            ITransformer model = ml.Transforms.NormalizeMeanVariance("Features").Append(trainer).Fit(data);
            ml.Model.Save(model, data.Schema, path);
            return model;
        })];
}

void Print()
{
    IDataView data = ml.Data.LoadCurves(args[1]);
    foreach (ITransformer model in models)
    {
        foreach (string column in new[] { "Score", "Variance", "LowerBound", "UpperBound", "Samples" })
        {
            foreach (double[] values in model.Transform(data).GetColumn<double[]>(column))
                Console.WriteLine(
                    values.All(double.IsFinite) ? string.Join(' ', values) : throw new InvalidOperationException($"{column} is not finite.")
                );
        }
    }
}
