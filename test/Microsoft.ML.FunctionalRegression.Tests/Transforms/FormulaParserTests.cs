using System.Globalization;
using Microsoft.ML.FunctionalRegression.Transforms;

namespace Microsoft.ML.FunctionalRegression.Tests.Transforms;

public class FormulaParserTests
{
    [Theory]
    [InlineData("NaCl", "Cl1 Na1")]
    [InlineData("CO", "C1 O1")]
    [InlineData("Co", "Co1")]
    [InlineData("CH3COOH", "C2 H4 O2")]
    [InlineData("Ca(OH)2", "Ca1 H2 O2")]
    [InlineData("K4[Fe(CN)6]", "C6 Fe1 K4 N6")]
    [InlineData("{[(H)2]3}4", "H24")]
    [InlineData("La0.7Sr0.3MnO3", "La0.7 Mn1 O3 Sr0.3")]
    [InlineData("YBa2Cu3O6.5", "Ba2 Cu3 O6.5 Y1")]
    [InlineData("Fe0,5Co0,5", "Co0.5 Fe0.5")]
    [InlineData("Pb(Zr1/4Ti3/4)O3", "O3 Pb1 Ti0.75 Zr0.25")]
    [InlineData("Al₂(SO₄)₃", "Al2 O12 S3")]
    [InlineData("Fe₀.₅Ni₁₀", "Fe0.5 Ni10")]
    [InlineData(" Li1 Fe1 P1 O4 ", "Fe1 Li1 O4 P1")]
    [InlineData("CuSO4·5H2O", "Cu1 H10 O9 S1")]
    [InlineData("CuSO4 * 5 H2O", "Cu1 H10 O9 S1")]
    [InlineData("CuSO4.5H2O", "Cu1 H10 O9 S1")]
    [InlineData("CuSO4.5(H2O)", "Cu1 H10 O9 S1")]
    [InlineData("NaCl.2H2O", "Cl1 H4 Na1 O2")]
    [InlineData("Na2CO3.H2O", "C1 H2 Na2 O4")]
    [InlineData("CaSO4.0.5H2O", "Ca1 H1 O4.5 S1")]
    [InlineData("CaSO4·½H2O", "Ca1 H1 O4.5 S1")]
    [InlineData("Li0.5H2O", "H2 Li0.5 O1")]
    [InlineData("3CaO·Al2O3·6H2O", "Al2 Ca3 H12 O12")]
    [InlineData("(MgCl2·6H2O)2", "Cl4 H24 Mg2 O12")]
    [InlineData("Fe0Ni", "Fe0 Ni1")]
    public void Reads_the_amounts(string formula, string expected) => Assert.Equal(expected, Spell(formula));

    [Theory]
    [InlineData("NaXx2", "unknown element 'Xx'")]
    [InlineData("Cx", "unknown element 'Cx'")]
    [InlineData("nacl", "unknown element 'nacl'")]
    [InlineData("D2O", "unknown element 'D'")]
    [InlineData("Ca(OH2", "never closes the '(' at character 3")]
    [InlineData("Ca(OH]2", "unexpected ']' at character 6")]
    [InlineData("CaOH)2", "unexpected ')'")]
    [InlineData("Ca()", "unexpected ')'")]
    [InlineData("SO4-2", "unexpected '-'")]
    [InlineData("(Mg,Fe)O", "unexpected ','")]
    [InlineData("Na\0Cl", "unexpected")]
    [InlineData("CuSO4·", "ends where an element should follow")]
    [InlineData("12", "ends where an element should follow")]
    [InlineData("Fe0", "above zero")]
    [InlineData("Fe1/0", "finite")]
    [InlineData("CaO.2SiO2", "unclear full stop")]
    [InlineData("Al2O3.2SiO2.2H2O", "decimal point or to join")]
    public void Says_what_is_wrong(string formula, string expected) =>
        Assert.Contains(expected, Assert.Throws<FormatException>(() => Spell(formula)).Message, StringComparison.Ordinal);

    [Fact]
    public void Limits_hold_at_their_edge_and_refuse_briefly_past_it()
    {
        static string Nested(int depth) => new string('(', depth) + "H" + new string(')', depth);

        Assert.Equal("H1", Spell(Nested(FormulaParser.MaximumDepth)));
        Assert.Equal("H10000", Spell(new string('H', FormulaParser.MaximumLength)));
        foreach (string formula in new[] { Nested(FormulaParser.MaximumDepth + 1), new string('H', FormulaParser.MaximumLength + 1) })
        {
            string message = Assert.Throws<FormatException>(() => Spell(formula)).Message;
            Assert.Contains("limit", message, StringComparison.Ordinal);
            Assert.InRange(message.Length, 0, 200);
        }
    }

    [Fact]
    public void A_table_may_name_groups_of_atoms()
    {
        var table = new ComponentTable(
            ["MA", "M", "Pb", "I", "water"],
            ["p"],
            [
                [1],
                [2],
                [3],
                [4],
                [5],
            ]
        );

        Assert.Equal("I3 MA1 Pb1", Spell("MAPbI3", table));
        Assert.Equal("M1 water2", Spell("M·2water", table));
    }

    [Fact]
    public void Random_nested_formulas_give_the_counts_they_were_built_from()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            SortedDictionary<string, double> counts = new(StringComparer.Ordinal);
            string Build(int depth, double factor) =>
                string.Concat(
                    Enumerable
                        .Range(0, random.Next(1, 4))
                        .Select(_ =>
                        {
                            double count = random.Next(1, 20) / 4.0;
                            string written = count == 1 ? "" : count.ToString(CultureInfo.InvariantCulture);
                            if (depth < 4 && random.Next(3) == 0)
                                return $"({Build(depth + 1, factor * count)}){written}";
                            string symbol = ComponentTable.Elements.Components[random.Next(1, 118)];
                            counts[symbol] = counts.GetValueOrDefault(symbol) + (factor * count);
                            return symbol + written;
                        })
                );

            string formula = Build(0, 1);
            Assert.Equal(string.Join(' ', counts.Select(pair => FormattableString.Invariant($"{pair.Key}{pair.Value}"))), Spell(formula));
        }
    }

    [Fact]
    public void Random_text_is_read_or_refused_and_nothing_else()
    {
        string[] pieces =
        [
            "H",
            "O",
            "H2O",
            "Fe",
            "x",
            "(",
            ")",
            "[",
            "]",
            "2",
            "0",
            "1e9",
            new('9', 200),
            ".",
            ",",
            "/",
            "·",
            "₂",
            "½",
            " ",
            "\0",
            "\ud83d",
            "é",
        ];
        var random = new Random(2);
        var parser = new FormulaParser(ComponentTable.Elements);
        int read = 0;
        for (int trial = 0; trial < 10_000; trial++)
        {
            string text = string.Concat(random.GetItems(pieces, random.Next(8)));
            Exception error = Record.Exception(() =>
                Assert.All(parser.Parse(text), amount => Assert.InRange(amount.Value, 0, double.MaxValue))
            );
            Assert.True(error is null or FormatException, $"'{text}': {error}");
            read += error is null ? 1 : 0;
        }

        Assert.InRange(read, 100, 9_000);
    }

    private static string Spell(string formula, ComponentTable table = null)
    {
        table ??= ComponentTable.Elements;
        return string.Join(
            ' ',
            new FormulaParser(table)
                .Parse(formula)
                .GroupBy(amount => table.Components[amount.Component])
                .OrderBy(same => same.Key, StringComparer.Ordinal)
                .Select(same => FormattableString.Invariant($"{same.Key}{same.Sum(amount => amount.Value)}"))
        );
    }
}
