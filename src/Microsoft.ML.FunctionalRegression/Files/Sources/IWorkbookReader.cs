namespace Microsoft.ML.FunctionalRegression.Files.Sources;

/// <summary>What the Excel package provides.</summary>
internal interface IWorkbookReader
{
    /// <summary>Reads the one sheet that is chosen from among them all.</summary>
    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    SheetContent Read(byte[] file, Func<IReadOnlyList<SheetOutline>, SheetOutline> choose);
}

internal sealed record SheetOutline(int Index, string Name, bool IsHidden, int Rows, int Columns);

/// <summary>Each row from the first. A cell is null, or a double, string, bool, DateTime or TimeSpan.</summary>
internal sealed record SheetContent(string Name, List<object?[]> Rows, SheetMarks Marks);

/// <summary>What a sheet says of its cells besides their values.</summary>
/// <param name="Merged">Each has its value in its first cell alone.</param>
/// <param name="Uncalculated">The cells whose formulas have no stored result.</param>
internal sealed record SheetMarks(CellArea[] Merged, CellArea[] Uncalculated)
{
    public static SheetMarks None { get; } = new([], []);
}

/// <summary>A rectangle of cells. Lines count from 1, and columns from 0.</summary>
internal readonly record struct CellArea(int Line, int Column, int Height = 1, int Width = 1);
