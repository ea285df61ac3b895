using System.Text;
using Microsoft.ML.FunctionalRegression.Cli.Flags;
using Spectre.Console;

namespace Microsoft.ML.FunctionalRegression.Cli.Output;

/// <summary>Results go to standard output. Everything meant for a person goes to standard error.</summary>
internal sealed class Terminal(Stream output, TextWriter error, bool isInteractive)
{
    private readonly Lock _gate = new();
    private readonly HashSet<string> _warned = [];

    // Set while a progress bar is up, as only it can print above the bar.
    private IAnsiConsole? _live;

    public Stream Output => output;

    public TextWriter Error => error;

    /// <summary>UTF-8 with no byte-order mark and with line feeds, on every system. The stream stays open.</summary>
    public static StreamWriter Text(Stream stream) =>
        new(stream, new UTF8Encoding(false), bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };

    public static string OneLine(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public void Print(string text)
    {
        using StreamWriter writer = Text(output);
        writer.WriteLine(text);
    }

    /// <summary>One line. Text from a file cannot break it or steer the terminal.</summary>
    public void Say(string message)
    {
        string line = OneLine(message);
        lock (_gate)
        {
            if (_live is null)
                error.WriteLine(line);
            else
                _live.WriteLine(line);
        }
    }

    /// <summary>Each warning is shown once, however many folds give it.</summary>
    public void Warn(string message)
    {
        lock (_gate)
        {
            if (_warned.Add(message))
                Say($"warning: {FlagNames.In(message)}");
        }
    }

    /// <summary>Runs the work under a progress bar, if a person is watching.</summary>
    public T WithProgress<T>(Func<Action<string, double>, T> work, CancellationToken cancellation) =>
        isInteractive ? WithBar(work, cancellation) : work((_, _) => { });

    private T WithBar<T>(Func<Action<string, double>, T> work, CancellationToken cancellation)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes }
        );

        // The process may end before the bar does, and must not leave the cursor hidden.
        using CancellationTokenRegistration restore = cancellation.Register(() => console.Cursor.Show());
        _live = console;
        try
        {
            return console
                .Progress()
                .AutoClear(true)
                .Columns(
                    new ProgressBarColumn { Width = 24 },
                    new PercentageColumn(),
                    new ElapsedTimeColumn(),
                    new TaskDescriptionColumn { Alignment = Justify.Left }
                )
                .Start(context =>
                {
                    ProgressTask bar = context.AddTask("Starting", maxValue: 1);
                    return work((stage, fraction) => (bar.Description, bar.Value) = (Markup.Escape(stage), Math.Max(bar.Value, fraction)));
                });
        }
        finally
        {
            _live = null;
        }
    }
}
