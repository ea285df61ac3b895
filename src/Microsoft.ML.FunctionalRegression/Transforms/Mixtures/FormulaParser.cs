using System.Globalization;
using System.Text.RegularExpressions;

namespace Microsoft.ML.FunctionalRegression.Transforms;

/// <summary>Reads a chemical formula as amounts of a table's components. One instance serves one thread.</summary>
internal sealed partial class FormulaParser(ComponentTable table)
{
    public const int MaximumLength = 10_000;

    public const int MaximumDepth = 64;

    private const string Openers = "([{";
    private const string Closers = ")]}";
    private const string Joiners = "·•∙⋅・*.";
    private const int QuotedLength = 60;
    private const char End = '\0';

    private readonly List<Amount> _amounts = [];
    private string _text = "";
    private int _position;
    private bool _joinedByFullStop;
    private bool _hasDoubtfulDecimal;

    private char Next => CharAt(_position);

    /// <summary>The amounts in the order written, repeats included, with a positive, finite sum. Valid until the next call.</summary>
    /// <exception cref="FormatException">The text is not a formula, or it names something that the table lacks.</exception>
    public List<Amount> Parse(ReadOnlySpan<char> formula)
    {
        if (formula.Length > MaximumLength)
            throw new FormatException($"The formula '{formula[..QuotedLength]}…' is longer than the limit of {MaximumLength} characters.");

        _text = string.Create(formula.Length, formula, WithPlainDigits);
        _position = 0;
        _joinedByFullStop = _hasDoubtfulDecimal = false;
        _amounts.Clear();

        ReadParts(depth: 0);
        if (_position < _text.Length)
            throw Unexpected();
        if (_joinedByFullStop && _hasDoubtfulDecimal)
            throw Error("could use a full stop as a decimal point or to join its parts. Join them with '·' or '*'");

        double total = _amounts.Sum(amount => amount.Value);
        return total > 0 && double.IsFinite(total) ? _amounts : throw Error("has amounts that do not add up to a finite number above zero");
    }

    private static void WithPlainDigits(Span<char> plain, ReadOnlySpan<char> formula)
    {
        for (int i = 0; i < plain.Length; i++)
            plain[i] = formula[i] is >= '₀' and <= '₉' ? (char)(formula[i] - '₀' + '0') : formula[i];
    }

    /// <summary>Water of crystallisation after a full stop, as people type CuSO4.5H2O.</summary>
    [GeneratedRegex(@"\G\.([0-9]+|0\.[0-9]+|[0-9]+/[0-9]+)\s*(H2O|\(H2O\))\s*($|[.)\]}])")]
    private static partial Regex TypedHydrate();

    /// <summary>Parts joined by dots, each with an optional leading multiplier.</summary>
    private void ReadParts(int depth)
    {
        do
        {
            int first = _amounts.Count;
            SkipSpace();
            double multiplier = ReadCount();
            SkipSpace();
            do ReadUnit(depth);
            while (char.IsLetter(Next) || Openers.Contains(Next));
            Multiply(first, multiplier);
        } while (ReadJoiner());
    }

    private bool ReadJoiner()
    {
        if (!Joiners.Contains(Next))
            return false;

        bool fullStop = Next == '.';
        if (fullStop && IsDigitAt(_position + 1) && !TypedHydrate().IsMatch(_text, _position))
            throw Error($"has an unclear full stop at character {_position + 1}. Write a fraction as 0.5, and join parts with '·' or '*'");
        _joinedByFullStop |= fullStop;
        _position++;
        return true;
    }

    /// <summary>A component or a bracket, and its count.</summary>
    private void ReadUnit(int depth)
    {
        int first = _amounts.Count;
        if (char.IsLetter(Next))
            _amounts.Add(new Amount(ReadComponent(), 1));
        else
            ReadBracket(depth + 1);

        Multiply(first, ReadCount());
        SkipSpace();
    }

    private void ReadBracket(int depth)
    {
        int kind = Openers.IndexOf(Next);
        if (kind < 0)
            throw Unexpected();
        if (depth > MaximumDepth)
            throw Error($"nests brackets deeper than the limit of {MaximumDepth}");

        int opened = ++_position;
        ReadParts(depth);
        if (Next != Closers[kind])
            throw _position < _text.Length ? Unexpected() : Error($"never closes the '{Openers[kind]}' at character {opened}");
        _position++;
    }

    /// <summary>Takes the longest name in the table that ends at a word's end, so that a table may hold groups such as MA.</summary>
    private int ReadComponent()
    {
        int letters = 1;
        while (letters < table.LongestName && char.IsLetter(CharAt(_position + letters)))
            letters++;

        for (int length = letters; length > 0; length--)
        {
            if (!char.IsLower(CharAt(_position + length)) && table.TryFind(_text.AsSpan(_position, length), out int component))
            {
                _position += length;
                return component;
            }
        }

        int end = _position + 1;
        while (char.IsLower(CharAt(end)))
            end++;
        throw Error(
            $"has the unknown element '{Shorten(_text[_position..end])}'. "
                + "Check its spelling and letter case, or use a component table that has a row for it"
        );
    }

    /// <summary>A whole number, a decimal, a ratio or a fraction sign; one if there is none.</summary>
    private double ReadCount()
    {
        if (Next is (>= '¼' and <= '¾') or (>= '⅐' and <= '⅞'))
            return char.GetNumericValue(_text[_position++]);
        if (!IsDigitAt(_position))
            return 1;

        double count = ReadDecimal();
        if (Next is not ('/' or '⁄') || !IsDigitAt(_position + 1))
            return count;
        _position++;
        return count / ReadDecimal();
    }

    private double ReadDecimal()
    {
        int start = _position;
        SkipDigits();
        bool belowOne = !_text.AsSpan(start.._position).ContainsAnyExcept('0');
        if (Next is '.' or ',' && IsDigitAt(_position + 1) && (belowOne || !TypedHydrate().IsMatch(_text, _position)))
        {
            _hasDoubtfulDecimal |= Next == '.' && !belowOne;
            _position++;
            SkipDigits();
        }

        return double.Parse(_text[start.._position].Replace(',', '.'), CultureInfo.InvariantCulture);
    }

    private void Multiply(int first, double factor)
    {
        for (int i = first; i < _amounts.Count; i++)
            _amounts[i] = _amounts[i] with { Value = _amounts[i].Value * factor };
    }

    private char CharAt(int position) => position < _text.Length ? _text[position] : End;

    private bool IsDigitAt(int position) => char.IsAsciiDigit(CharAt(position));

    private void SkipDigits()
    {
        while (IsDigitAt(_position))
            _position++;
    }

    private void SkipSpace()
    {
        while (char.IsWhiteSpace(Next))
            _position++;
    }

    private static string Shorten(string text) => text.Length > QuotedLength ? text[..QuotedLength] + "…" : text;

    private FormatException Unexpected() =>
        Error(
            _position < _text.Length ? $"has an unexpected '{Next}' at character {_position + 1}" : "ends where an element should follow"
        );

    private FormatException Error(string problem) => new($"The formula '{Shorten(_text)}' {problem}.");
}
