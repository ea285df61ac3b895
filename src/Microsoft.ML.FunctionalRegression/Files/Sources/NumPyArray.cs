using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.ML.FunctionalRegression.Files.Text;

namespace Microsoft.ML.FunctionalRegression.Files.Sources;

/// <summary>Reads an .npy of plain numbers. Its header is matched, never evaluated, and arrays of objects are refused unread.</summary>
internal static partial class NumPyArray
{
    public const string Form = "NumPy array";

    private const int LongestHeader = 10_000;

    private delegate void NumberWriter(ReadOnlySpan<byte> littleEndian, CellWriter cells);

    public static bool Starts(ReadOnlySpan<byte> file) => file is [0x93, ..] && file[1..].StartsWith("NUMPY"u8);

    public static UnpackedText ToText(byte[] file, char decimalMark)
    {
        (string header, int dataStart) = ReadHeader(file);
        Match type = TypeEntry().Match(header);
        NumberWriter write = WriterOf(type.Groups["type"].Value);
        int size = type.Groups["type"].Value[1] - '0';
        bool isBigEndian = type.Groups["order"].Value == ">";
        bool isByColumn = OrderEntry().Match(header) is { Success: true } order ? order.Groups["value"].Value == "True" : throw Damaged();
        (int rows, int[] rest) = Shape(header);
        int columns = rest.Aggregate(1, (product, length) => product * length);
        if (file.Length - dataStart != (long)rows * columns * size)
            throw Damaged();

        using var cells = new CellWriter(decimalMark);
        Span<byte> number = stackalloc byte[size];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                int index = isByColumn ? (InFortranOrder(column, rest) * rows) + row : (row * columns) + column;
                file.AsSpan(dataStart + (index * size), size).CopyTo(number);
                if (isBigEndian)
                    number.Reverse();
                write(number, cells);
            }

            cells.EndRow();
        }

        return new(cells.Text, Form) { Surface = rest.Length > 1 ? rest : null };
    }

    /// <summary>Where an element lies if the first index varies fastest, given where it lies if the last does.</summary>
    private static int InFortranOrder(int place, int[] sizes)
    {
        int moved = 0;
        for (int axis = sizes.Length - 1; axis >= 0; place /= sizes[axis--])
            moved = (moved * sizes[axis]) + (place % sizes[axis]);
        return moved;
    }

    private static InvalidDataException Damaged() => new("this NumPy array is damaged or cut short. Save or copy it again.");

    private static (string Header, int DataStart) ReadHeader(byte[] file)
    {
        if (!Starts(file) || file.Length < 12 || file[6] is not (1 or 2 or 3))
            throw Damaged();
        (int start, long length) =
            file[6] == 1
                ? (10, BinaryPrimitives.ReadUInt16LittleEndian(file.AsSpan(8)))
                : (12, BinaryPrimitives.ReadUInt32LittleEndian(file.AsSpan(8)));
        if (length > LongestHeader || start + length > file.Length)
            throw Damaged();
        return (Encoding.Latin1.GetString(file, start, (int)length), start + (int)length);
    }

    // A narrow float is written as NumPy prints it, so 0.1 stays 0.1.
    private static NumberWriter WriterOf(string type) =>
        type switch
        {
            "f8" => (bytes, cells) => cells.Number(BinaryPrimitives.ReadDoubleLittleEndian(bytes)),
            "f4" => (bytes, cells) => cells.Number(BinaryPrimitives.ReadSingleLittleEndian(bytes)),
            "f2" => (bytes, cells) => cells.Number(BinaryPrimitives.ReadHalfLittleEndian(bytes)),
            "i8" => (bytes, cells) => cells.Number(BinaryPrimitives.ReadInt64LittleEndian(bytes)),
            "i4" => (bytes, cells) => cells.Number(BinaryPrimitives.ReadInt32LittleEndian(bytes)),
            "i2" => (bytes, cells) => cells.Number(BinaryPrimitives.ReadInt16LittleEndian(bytes)),
            "i1" => (bytes, cells) => cells.Number((sbyte)bytes[0]),
            "u8" => (bytes, cells) => cells.Number(BinaryPrimitives.ReadUInt64LittleEndian(bytes)),
            "u4" => (bytes, cells) => cells.Number(BinaryPrimitives.ReadUInt32LittleEndian(bytes)),
            "u2" => (bytes, cells) => cells.Number(BinaryPrimitives.ReadUInt16LittleEndian(bytes)),
            "u1" or "b1" => (bytes, cells) => cells.Number(bytes[0]),
            ['O', ..] => throw new InvalidDataException(
                "this array holds pickled Python objects, which are never loaded. Save it again with np.save(path, array.astype(float))."
            ),
            _ => throw new InvalidDataException(
                $"this array's type{(type.Length > 0 ? $", {CellText.Quote(type)}," : "")} is not a plain real number. "
                    + "Save real numbers with np.save(path, array.astype(float)), or save the table as CSV."
            ),
        };

    private static (int Rows, int[] Others) Shape(string header)
    {
        if (ShapeEntry().Match(header) is not { Success: true } shape)
            throw Damaged();
        long[] sizes = [.. shape.Groups["size"].Captures.Select(size => long.Parse(size.ValueSpan, CultureInfo.InvariantCulture))];

        if (sizes.Length == 0 || sizes.Contains(0))
            throw new InvalidDataException($"this array has the shape ({string.Join(", ", sizes)}), but a table has rows and columns.");
        CellWriter.CheckSize(sizes[0], sizes.Skip(1).Aggregate(1.0, (product, size) => product * size));

        // An axis of one adds nothing, wherever the others lie.
        return ((int)sizes[0], [.. sizes.Skip(1).Where(size => size != 1).Select(size => (int)size)]);
    }

    [GeneratedRegex("""['"]descr['"] *: *['"](?<order>[<>|=]?)(?<type>[^'"]*)['"]""")]
    private static partial Regex TypeEntry();

    [GeneratedRegex("""['"]fortran_order['"] *: *(?<value>True|False)""")]
    private static partial Regex OrderEntry();

    [GeneratedRegex("""['"]shape['"] *: *\((?> *(?<size>[0-9]{1,18})(?![0-9])L? *,?)* *\)""")]
    private static partial Regex ShapeEntry();
}
