using System.Globalization;
using Microsoft.ML.FunctionalRegression.Benchmarks;
using Microsoft.ML.FunctionalRegression.Benchmarks.Ablations;
using Microsoft.ML.FunctionalRegression.Benchmarks.Cases;
using Microsoft.ML.FunctionalRegression.Benchmarks.Scoring;
using Microsoft.ML.FunctionalRegression.Benchmarks.Studies;
using Microsoft.ML.FunctionalRegression.Benchmarks.Sweep;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is [FreshProcess.Flag, string job, .. var arguments])
{
    FreshProcess.Serve(
        job,
        arguments,
        new()
        {
            [nameof(PaperSines.Measure)] = PaperSines.Measure,
            [nameof(PaperShape.Fit)] = PaperShape.Fit,
            [nameof(PaperShape.Score)] = PaperShape.Score,
            [nameof(ManyCurves.FitStream)] = ManyCurves.FitStream,
            [nameof(Streams.FitWaves)] = Streams.FitWaves,
            [nameof(Streams.FitSpecimens)] = Streams.FitSpecimens,
            [nameof(ManyPoints.FitFile)] = ManyPoints.FitFile,
            [nameof(ManyPoints.FitSpectra)] = ManyPoints.FitSpectra,
            [nameof(ComponentProcesses.FitSet)] = ComponentProcesses.FitSet,
        }
    );
    return 0;
}

if (args is ["scoreboard", .. var rest])
    return ScoreboardCommand.Run(rest);

if (args is ["sweep", .. var sweepArguments])
    return SweepCommand.Run(sweepArguments);

if (args is ["ablation", .. var ablationArguments])
    return AblationCommand.Run(ablationArguments);

if (args is ["component-processes", string folder, .. var sets])
    return ComponentProcesses.Run(folder, sets);

Dictionary<string, Action> cases = new()
{
    ["linear-algebra"] = LinearAlgebraRates.Run,
    ["sines"] = PaperSines.Run,
    ["one-row"] = OneRow.Run,
    ["paper-shape"] = PaperShape.Run,
    ["paper-shape-tuned"] = PaperShape.RunTuned,
    ["nystroem"] = Nystroem.Run,
    ["many-curves"] = ManyCurves.Run,
    ["switch"] = ManyCurves.RunAtSwitch,
    ["stream"] = Streams.RunStream,
    ["short-stream"] = Streams.RunShortStream,
    ["groups"] = Streams.RunGroups,
    ["ten-million"] = Streams.RunTenMillion,
    ["spectra"] = ManyPoints.RunAgainstProcess,
    ["many-points"] = ManyPoints.RunGrowth,
    ["most-points"] = ManyPoints.RunLargest,
    ["studies"] = StudySpeed.Run,
    ["sensitivity"] = SensitivityAccuracy.Run,
    ["inference"] = InferenceAccuracy.Run,
    ["calibration"] = CalibrationAccuracy.Run,
    ["effects"] = EffectAccuracy.Run,
    ["quantities"] = QuantityAccuracy.Run,
    ["campaigns"] = CampaignAccuracy.Run,
    ["campaigns-peer"] = CampaignAccuracy.RunPeer,
    ["targets"] = SuggestionAccuracy.RunTargets,
    ["improvement"] = SuggestionAccuracy.RunImprovement,
};
if (args.Except(cases.Keys).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no benchmark '{unknown}'. Name any of {string.Join(", ", cases.Keys)}, or none to run them all.");
    return 2;
}

foreach (string name in args.Length > 0 ? args : [.. cases.Keys])
{
    Console.WriteLine($"== {name}");
    cases[name]();
}

return 0;
