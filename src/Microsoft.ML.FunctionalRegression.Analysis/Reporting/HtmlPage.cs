using System.Net;
using System.Reflection;
using System.Text;
using Plotly.NET;

namespace Microsoft.ML.FunctionalRegression.Analysis.Reporting;

/// <summary>A self-contained page. Every string that it is given is plain text.</summary>
internal sealed class HtmlPage(string title)
{
    /// <summary>The browser itself then refuses any request that would leave the page.</summary>
    private const string OfflinePolicy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

    private readonly StringBuilder _body = new();
    private bool _hasParts;

    public void Heading(string text) => _body.Append(Element(_hasParts ? "h3" : "h2", text));

    /// <summary>A heading above those that follow.</summary>
    public void Part(string text)
    {
        _body.Append(Element("h2", text));
        _hasParts = true;
    }

    public void Paragraph(string text) => _body.Append(Element("p", text));

    public void Warning(string text) => _body.Append(Element("aside", text));

    public void Facts(IEnumerable<(string Name, string Value)> facts) =>
        _body
            .Append("<dl>")
            .AppendJoin("", facts.Select(fact => $"<div>{Element("dt", fact.Name)}{Element("dd", fact.Value)}</div>"))
            .Append("</dl>\n");

    public void Table(string[] header, IEnumerable<string[]> rows)
    {
        static string Row(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select(cell => Element(tag, cell)))}</tr>";
        _body.Append("<table>").Append(Row("th", header)).AppendJoin("", rows.Select(row => Row("td", row))).Append("</table>\n");
    }

    public void Figures(IEnumerable<(GenericChart Chart, string Caption)> figures) =>
        _body.Append("<section>").AppendJoin("", figures.Select(figure => Figure(figure.Chart, figure.Caption))).Append("</section>\n");

    /// <summary>An element of this id that holds the data, with the resources of that name that style it and bring it to life.</summary>
    public void Application(string name, string json)
    {
        Assembly own = typeof(HtmlPage).Assembly;
        _body.AppendJoin(
            '\n',
            $"<style>{Resource(own, $"{name}.css")}</style>",
            $"<div id=\"{name}\">{DataBlock(json)}</div>",
            $"<script type=\"module\">{Resource(own, $"{name}-graph.js")}{Resource(own, $"{name}.js")}</script>\n"
        );
    }

    public override string ToString() =>
        $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{OfflinePolicy}">
            <link rel="icon" href="data:,">
            {Element("title", title)}<style>{Resource(typeof(HtmlPage).Assembly, "report.css")}</style>
            </head>
            <body>
            {Element("h1", title)}{_body}<noscript>The charts need JavaScript.</noscript>
            <script>{Resource(typeof(GenericChart).Assembly, ".min.js")}</script>
            <script>{Resource(typeof(HtmlPage).Assembly, "report.js")}</script>
            </body>
            </html>

            """;

    private static string Element(string tag, string text) => $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>\n";

    private static string Figure(GenericChart chart, string caption) =>
        $"<figure><div></div>{DataBlock(GenericChart.toFigureJson(chart))}{Element("figcaption", caption)}</figure>\n";

    private static string DataBlock(string json) =>
        $"<script type=\"application/json\">{json.Replace("<", "\\u003c", StringComparison.Ordinal)}</script>";

    private static string Resource(Assembly assembly, string ending)
    {
        string name = assembly.GetManifestResourceNames().Single(name => name.EndsWith(ending, StringComparison.Ordinal));
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
