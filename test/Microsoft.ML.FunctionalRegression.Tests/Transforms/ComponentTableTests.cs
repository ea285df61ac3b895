namespace Microsoft.ML.FunctionalRegression.Tests.Transforms;

public class ComponentTableTests
{
    [Theory]
    [InlineData("H", 1, 1, 1, 1.0)]
    [InlineData("He", 2, 1, 18, 1.7)]
    [InlineData("C", 6, 2, 14, 3.25)]
    [InlineData("Na", 11, 3, 1, 2.2)]
    [InlineData("Fe", 26, 4, 8, 3.75)]
    [InlineData("Zn", 30, 4, 12, 4.35)]
    [InlineData("Br", 35, 4, 17, 7.6)]
    [InlineData("Ce", 58, 6, 3, 2.85)]
    [InlineData("Pb", 82, 6, 14, 5.65)]
    [InlineData("Og", 118, 7, 18, 8.25)]
    public void Elements_have_their_textbook_places_and_Slater_charges(string symbol, int number, int period, int group, double charge)
    {
        ComponentTable table = ComponentTable.Elements;

        Assert.Equal([number, period, group], new[] { "atomic_number", "period", "group" }.Select(property => table[symbol, property]));
        Assert.Equal(charge, table[symbol, "effective_charge"], 1e-9);
    }

    [Fact]
    public void Every_element_has_every_property()
    {
        ComponentTable table = ComponentTable.Elements;

        Assert.Equal((118, 12), (table.Components.Count, table.Properties.Count));
        Assert.All(table.Components, symbol =>
            Assert.All(table.Properties, property => Assert.True(double.IsFinite(table[symbol, property])))
        );
    }

    [Fact]
    public void Bad_values_are_named()
    {
        static string Refusal(string[] components, double[][] values) =>
            Assert.Throws<ArgumentException>(() => new ComponentTable(components, ["p"], values)).Message;

        Assert.Matches(
            "'A' twice",
            Refusal(
                ["A", "A"],
                [
                    [1],
                    [2],
                ]
            )
        );
        Assert.Matches(
            "number 2 has no name",
            Refusal(
                ["A", " "],
                [
                    [1],
                    [2],
                ]
            )
        );
        Assert.Matches("at least one component", Refusal([], []));
        Assert.Matches(
            "2 components but 1 rows",
            Refusal(
                ["A", "B"],
                [
                    [1],
                ]
            )
        );
        Assert.Matches(
            "'B' has 2 values",
            Refusal(
                ["A", "B"],
                [
                    [1],
                    [2, 3],
                ]
            )
        );
        Assert.Matches(
            "'p' of 'A' is infinite",
            Refusal(
                ["A"],
                [
                    [double.PositiveInfinity],
                ]
            )
        );
    }

    [Theory]
    [InlineData("element,mass,charge\nN,14.5,\nNa,23,1\nO,16,-2\n")]
    [InlineData(",mass,charge\nN,14.5,NA\nNa,23,1\nO,16,-2\n")]
    [InlineData(",element,mass,charge\n0,N,14.5,\n1,Na,23,1\n2,O,16,-2\n")]
    [InlineData("mass\tsymbol\tcharge\n14.5\tN\t\n23\tNa\t1\n16\tO\t-2\n")]
    [InlineData("\uFEFFelement;mass;charge\r\n\"N\";14,5;\r\n Na ;23;1\r\n\r\nO;16;-2")]
    public void Reads_a_table_however_it_was_saved(string text)
    {
        ComponentTable table = Load(text);

        Assert.Equal(["N", "Na", "O"], table.Components);
        Assert.Equal(["mass", "charge"], table.Properties);
        Assert.Equal(
            [14.5, double.NaN, 23, 1, 16, -2],
            table.Components.SelectMany(name => table.Properties.Select(property => table[name, property]))
        );
    }

    [Theory]
    [InlineData("element,mass,name\nH,1,hydrogen\nO,16,oxygen\n", "line 2.*'name'.*hydrogen")]
    [InlineData("element,mass,z\nH,1,1\nO,heavy,8\nC,12,6\n", "line 3.*'mass'.*heavy")]
    [InlineData("element,mass\nH,1\nH,2\n", "'H' twice")]
    [InlineData("", "empty")]
    public void A_bad_file_is_refused_with_the_place(string text, string expected) =>
        Assert.Matches(expected, Assert.Throws<FormatException>(() => Load(text)).Message);

    [SkippableFact]
    public void Reads_the_papers_element_table()
    {
        var table = ComponentTable.Load(TestPaths.Shared("data/element_features/data.csv"));

        Assert.Equal((94, 58), (table.Components.Count, table.Properties.Count));
        Assert.Equal(26, table["Fe", "atomic_number"]);
    }

    private static ComponentTable Load(string text)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, text);
            return ComponentTable.Load(path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
