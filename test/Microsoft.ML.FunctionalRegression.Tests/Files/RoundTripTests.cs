using System.Globalization;
using System.Text;
using Microsoft.ML.Data;
using Microsoft.ML.FunctionalRegression.Cli.Output;
using Microsoft.ML.FunctionalRegression.Data;
using static Microsoft.ML.FunctionalRegression.Tests.Files.PackedFiles;

namespace Microsoft.ML.FunctionalRegression.Tests.Files;

/// <summary>Random tables, written in each layout, container and dialect, must come back exactly.</summary>
public sealed class RoundTripTests
{
    private static readonly int Rounds = int.Parse(
        Environment.GetEnvironmentVariable("FUZZ_ROUNDS") ?? "30",
        CultureInfo.InvariantCulture
    );

    [Theory]
    [InlineData("wide")]
    [InlineData("wide, prefixed")]
    [InlineData("wide, stacked")]
    [InlineData("wide, joined")]
    [InlineData("long")]
    [InlineData("long, joined")]
    [InlineData("sweep")]
    [InlineData("transposed")]
    [InlineData("blocks")]
    [InlineData("folder")]
    [InlineData("run folders")]
    [InlineData("design")]
    [InlineData("array")]
    public void Any_table_comes_back_exactly(string layout)
    {
        for (int seed = 0; seed < Rounds; seed++)
        {
            using var folder = new TempFolder();
            var table = new RandomTable(new Random(seed), folder, layout);
            (string path, string? features) = table.Write();
            Exception error = Record.Exception(() => table.AssertIs(LoadedFile.At(path, new() { FeaturesPath = features }).Data));
            Assert.True(error is null, $"Seed {seed}:\n{error}\n{table.Written}");
        }
    }

    private sealed class RandomTable
    {
        private static readonly string[] Words = ["North", "+Fe", "-Fe", "a, b", "5\" pipe", "Zürich", "=x", "'=x", "New York", "@home"];

        private readonly Random _random;
        private readonly TempFolder _folder;
        private readonly string _layout;
        private readonly string[] _ids;
        private readonly string[] _names;
        private readonly object[][] _features;
        private readonly object[] _points;
        private readonly double[][] _values;

        public RandomTable(Random random, TempFolder folder, string layout)
        {
            (_random, _folder, _layout) = (random, folder, layout);
            int curves = random.Next(5, 9),
                count = random.Next(10, 15);
            bool hasIds = layout is not ("sweep" or "blocks" or "design" or "array");
            Func<int, string> id = Pick<Func<int, string>>(i => $"s{i}", i => $"run_{i}b", i => $"2024-01-{i + 10}", i => $"-k{i}");
            _ids = [.. Enumerable.Range(0, curves).Select(i => hasIds ? id(i) : $"{i + 1}")];

            bool hasText = hasIds && random.Next(2) == 0;
            _names =
            [
                .. Pick<string[]>(["dose"], ["gap (mm)", "speed"], ["fat", "T", "pH"]),
                .. hasText ? ["site"] : Array.Empty<string>(),
            ];
            string[] sites = random.GetItems(Words, 2);
            _features = [.. _ids.Select((_, i) => _names.Select(name => name == "site" ? sites[i % 2] : (object)Draw()).ToArray())];

            Func<int, object>[] numbers = [i => 400.0 + (10 * i), i => (0.25 * i) - 1, i => 900.0 - (i * i)];
            Func<int, object>[] times = [i => TimeSpan.FromMinutes(20 * (i - 2)), i => new DateTime(2024, 1, 20).AddDays(3 * i)];
            _points = [.. Enumerable.Range(0, count).Select(Pick(layout == "wide, prefixed" ? numbers : [.. numbers, .. times]))];
            double size = Pick(1e-6, 1, 1e5);
            double[] Curve(double level) => [.. _points.Select(_ => random.Next(15) == 0 ? double.NaN : size * (level + (Draw() / 4)))];
            _values = [.. _ids.Select(_ => Curve(Draw()))];
        }

        public StringBuilder Written { get; } = new();

        public (string Path, string? Features) Write()
        {
            IEnumerable<int> curves = Enumerable.Range(0, _ids.Length);
            object[] Values(int i) => [.. _values[i].Cast<object>()];
            IEnumerable<object[]> Pairs(int i) => _points.Zip(Values(i), (t, y) => new[] { t, y });
            IEnumerable<object[]> Tall(Func<int, object[]> start) =>
                curves.SelectMany(i => Pairs(i).Select(pair => (object[])[.. start(i), .. pair]));
            object[] Described(int i) => [_ids[i], .. _features[i]];
            object[][] wide = [.. curves.Select(i => (object[])[.. Described(i), .. Values(i)])];
            object[] AtPoint(object point, int j) => [point, .. _values.Select(curve => (object)curve[j])];
            IEnumerable<object[]> Block(int i) => Pairs(i).Prepend([new Remark(_names, _features[i])]);
            object[][] Stack() =>
                [["Well", .. _names, .. _points.Select((_, j) => (object)(j + 1.0))], ["Time", .. _names.Select(_ => ""), .. _points]];
            string Samples() => Save("samples", [["id", .. _names], .. curves.Reverse().Select(Described)]);
            string Design() => Save("design", [[.. _names], .. _features]);
            string Each(Func<int, string> name, string pattern)
            {
                foreach (int i in curves)
                    Save(name(i), [["Time", "signal"], .. Pairs(i)]);
                return _folder[pattern];
            }

            return _layout switch
            {
                "wide" => (Save("data", [[Pick("id", "Sample", ""), .. _names, .. _points], .. wide]), null),
                "wide, prefixed" => (Save("data", [["id", .. _names, .. _points.Select(t => $"wl{Text(t, '.')}")], .. wide]), null),
                "wide, stacked" => (Save("data", [.. Stack(), .. wide], spaces: false), null),
                "wide, joined" => (Save("data", [["id", .. _points], .. curves.Select(i => (object[])[_ids[i], .. Values(i)])]), Samples()),
                "long" => (Save("data", [["id", .. _names, Pick("t", "Time"), Pick("y", "conc")], .. Tall(Described)]), null),
                "long, joined" => (Save("data", [["subject", "time", "value"], .. Tall(i => [_ids[i]])]), Samples()),
                "sweep" => (Save("data", [[.. _names, "time (s)", "tip motion"], .. Tall(i => _features[i])]), null),
                "transposed" => (Save("data", [[Pick("time", "id", "x"), .. _ids], .. _points.Select(AtPoint)]), Samples()),
                "blocks" => (Save("data", [["time", "signal"], .. curves.SelectMany(Block)]), null),
                "folder" => (Each(i => $"scans/{_ids[i]}", "scans"), Samples()),
                "run folders" => (Each(i => $"runs/{_ids[i]}/post/0/out", "runs/**/out.*"), Samples()),
                "design" => (Save("data", [_points, .. curves.Select(Values)]), Design()),
                _ => (_folder.Write("data", Pick(Npy(_values), Zip(("y.npy", Npy(_values))), Gzip(Npy(_values)))), Design()),
            };
        }

        public void AssertIs(IDataView data)
        {
            string[] sites = [.. _features.SelectMany(row => row.OfType<string>()).Distinct().Order(StringComparer.Ordinal)];
            IEnumerable<double> Slots(object cell) => cell is double number ? [number] : sites.Select(site => site.Equals(cell) ? 1.0 : 0);
            Assert.Equal(_ids, data.GetColumn<string>("Id"));
            Assert.Equal(
                [.. _names.Where(name => name != "site"), .. sites.Select(site => $"site={site}")],
                data.Schema["Features"].SlotNames()
            );
            Assert.Equal(_features.Select(row => row.SelectMany(Slots).ToArray()), data.GetColumn<double[]>("Features"));
            Assert.Equal(_values, data.GetColumn<double[]>("Label"));
            if (_layout == "array")
                return;

            static double Held(object point) =>
                point is TimeSpan span ? span.TotalSeconds
                : point is DateTime date ? (date - DateTime.UnixEpoch).TotalDays
                : (double)point;
            IEnumerable<double[]> points = Grid.Of(data.Schema["Label"]) is { } grid
                ?
                [
                    [.. grid.Points],
                ]
                : data.GetColumn<double[]>("Points");
            Assert.All(points, own => Assert.Equal(_points.Select(Held), own));
        }

        private static string Text(object cell, char mark) =>
            cell switch
            {
                double number => number.ToString(CultureInfo.InvariantCulture).Replace('.', mark),
                TimeSpan span => (span < TimeSpan.Zero ? "-" : "") + span.ToString(@"h\:mm\:ss", CultureInfo.InvariantCulture),
                DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
                Remark remark => "# " + string.Join(' ', remark.Names.Zip(remark.Values, (name, value) => $"{name}={Text(value, mark)}")),
                _ => (string)cell,
            };

        private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

        private double Draw() => Math.Round(_random.NextDouble() - 0.3, 6);

        /// <summary>As text in some dialect and encoding, perhaps packed, or as a workbook. It may get a title.</summary>
        private string Save(string name, object[][] rows, bool spaces = true)
        {
            (char separator, char mark) = Pick((',', '.'), (';', ','), ('\t', '.'), ('\t', ','), ('|', '.'), (spaces ? ' ' : ',', '.'));

            // Alone in their column, numbers such as 1,5 may as well be pairs.
            mark = rows[0].Length == 1 ? '.' : mark;
            string Cell(object cell) =>
                cell switch
                {
                    double.NaN => separator == ' ' ? "NaN" : Pick("", "NA", "#N/A"),
                    string text when PredictionCsv.Escape(text) is var safe =>
                        safe is not ['"', ..] && separator == ' ' && (text == "" || text.Contains(' ')) ? $"\"{safe}\"" : safe,
                    _ => Text(cell, mark),
                };
            object Stored(object cell) =>
                cell switch
                {
                    double.NaN => null,
                    Remark => Text(cell, '.'),
                    "'=x" => "''=x",
                    _ => cell,
                };

            rows = _random.Next(4) == 0 && rows[0].Length > 1 ? [["Exported"], .. rows] : rows;
            string end = Pick("\n", "\r\n");
            string text = string.Concat(rows.Select(row => string.Join(separator == ' ' ? "  " : $"{separator}", row.Select(Cell)) + end));
            int form = _random.Next(5);
            Written.Append(CultureInfo.InvariantCulture, $"{name}, form {form}:\n{text}");
            byte[] bytes = form switch
            {
                0 => Gzip(Encoding.UTF8.GetBytes(text)),
                1 => Encoding.Unicode.GetBytes('\uFEFF' + text),
                2 => Workbook(("data", Sheet([.. rows.Select(row => Array.ConvertAll(row, Stored))]))),
                _ => Encoding.UTF8.GetBytes(text),
            };
            return _folder.Write($"{name}.dat", bytes);
        }

        private sealed record Remark(string[] Names, object[] Values);
    }
}
