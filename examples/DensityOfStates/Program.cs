using System.CommandLine;
using System.Globalization;
using DensityOfStates;
using Microsoft.ML.FunctionalRegression;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

var data = new Argument<FileInfo?>("data")
{
    Description = "A wide or long file of curves with a column of formulas. Without it, small generated data is used.",
    Arity = ArgumentArity.ZeroOrOne,
};
var elements = new Argument<FileInfo?>("elements")
{
    Description = "A table of element properties. Without it, the built-in table is used.",
    Arity = ArgumentArity.ZeroOrOne,
};
var column = new Option<string>("--formula") { Description = "The column of formulas.", DefaultValueFactory = _ => "formula" };
var predict = new Option<string>("--predict") { Description = "The formula whose curve is printed.", DefaultValueFactory = _ => "MgAl2O4" };
var paper = new Option<bool>("--paper")
{
    Description = "Prepare electronic densities of states as the paper does (energies in eV from the Fermi level).",
};
var save = new Option<FileInfo?>("--save") { Description = "Where to save the KRFD model." };
var report = new Option<FileInfo?>("--report") { Description = "Where to write KRFD's test predictions as an HTML page." };

var command = new RootCommand("Predicts a density of states from a chemical formula, and compares three trainers.")
{
    data,
    elements,
    column,
    predict,
    paper,
    save,
    report,
};
command.SetAction(given =>
{
    DirectoryInfo scratch = Directory.CreateTempSubdirectory();
    try
    {
        string path = given.GetValue(data)?.FullName ?? GeneratedCompounds.Write(scratch, given.GetRequiredValue(column));
        ComponentTable table = given.GetValue(elements) is { } file ? ComponentTable.Load(file.FullName) : ComponentTable.Elements;
        var study = new Study(path, given.GetRequiredValue(column), table, given.GetValue(paper));
        study.Run(given.GetRequiredValue(predict), given.GetValue(save)?.FullName, given.GetValue(report)?.FullName);
        return 0;
    }
    catch (Exception error)
        when (error is FormatException or IOException or ArgumentException or InvalidOperationException or UnauthorizedAccessException)
    {
        Console.Error.WriteLine(error.GetBaseException().Message);
        return 1;
    }
    finally
    {
        scratch.Delete(recursive: true);
    }
});
return command.Parse(args).Invoke();
