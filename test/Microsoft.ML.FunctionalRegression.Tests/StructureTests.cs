using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Microsoft.ML.FunctionalRegression.Tests;

public class StructureTests
{
    // The library's folders, lowest first. Each may use only those before it.
    private static readonly string[] Core =
    [
        "LinearAlgebra",
        "Storage",
        "Operands",
        "Kernels",
        "Curves",
        "Models",
        "Search",
        "Validation",
        "Methods",
        "Fitting",
        "Graphs",
    ];

    private static readonly string[] Layers = [.. Core, "Interop", "Data", "Files", "Trainers", "Channels", "Transforms", "Evaluation"];

    private static readonly string Source = Path.Combine(TestPaths.Repository, "src", "Microsoft.ML.FunctionalRegression");
    private static readonly Dictionary<IType, string> LayerOf = new ArchLoader()
        .LoadAssembly(typeof(CurveModel).Assembly)
        .Build()
        .Types.Where(type => type.FullName.StartsWith("Microsoft.ML.", StringComparison.Ordinal))
        .ToDictionary(type => type, FolderOf);

    [Fact]
    public void Every_type_is_in_a_layer_and_every_layer_has_types() => Assert.Equal(Layers.Order(), LayerOf.Values.Distinct().Order());

    [Fact]
    public void Each_layer_uses_only_those_before_it()
    {
        int Rank(IType type) => Array.IndexOf(Layers, LayerOf.GetValueOrDefault(type));
        Assert.Equal("", Uses((user, used) => Rank(used) > Rank(user)));
        Assert.Contains("Fitting/CurveFitter uses CurveModel", Uses((user, used) => user.Name == "CurveFitter" && Rank(used) >= 0));
    }

    [Fact]
    public void The_numerical_core_knows_nothing_of_ML_NET()
    {
        static bool IsMLNet(IType type) =>
            type.Assembly?.Name is { } name && name.StartsWith("Microsoft.ML.", StringComparison.Ordinal) && !name.Contains("Functional");
        Assert.Equal("", Uses((user, used) => Core.Contains(LayerOf[user]) && IsMLNet(used)));
        Assert.Contains("Trainers/CurveTrainer uses IDataView", Uses((_, used) => IsMLNet(used)));
    }

    private static string Uses(Func<IType, IType, bool> counts) =>
        string.Join(
            "; ",
            from user in LayerOf.Keys
            from used in user.Dependencies.Select(dependency => dependency.Target).Distinct()
            where counts(user, used)
            select $"{LayerOf[user]}/{user.Name} uses {used.Name}"
        );

    // An internal type's namespace names its layer. Public types share one namespace, and are found by their files.
    private static string FolderOf(IType type)
    {
        string[] parts = type.FullName.Split('+', '`')[0].Split('.');
        if (parts.Length > 4)
            return parts[3];
        string file = Directory.GetFiles(Source, $"{parts[^1]}.cs", SearchOption.AllDirectories).FirstOrDefault();
        return file is null ? $"{type.Name} has no file" : Path.GetRelativePath(Source, file).Split(Path.DirectorySeparatorChar)[0];
    }
}
