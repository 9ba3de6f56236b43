using System.Globalization;
using System.Text;
using ValueLabels = System.Collections.Generic.List<(TbCalibrate.Data.Datum Code, System.ReadOnlyMemory<byte> Label)>;

namespace TbCalibrate.Data;

/// <summary>A .dta file, in the formats that Stata describes under "help dta".</summary>
internal sealed class StataFile : ITypedFile
{
    private const int FirstYear = 1960;
    private const int OldestKnownRelease = 102;
    private const int LongestFixedString = 2045;
    private const int LongStringCode = 32_768;
    private const int AliasCode = 65_525;
    private const int OldLabelAndTime = 81 + 18;
    private const int MapBytes = 14 * sizeof(long);
    private const int PaddingAfterLabelName = 3;

    /// <summary>The codes for no value are ., and .a to .z.</summary>
    private const int ExtendedMissingCodes = 26;

    private static readonly double LeastMissingFloat = Math.ScaleB(1, 127);
    private static readonly double LeastMissingDouble = Math.ScaleB(1, 1023);

    /// <summary>Byte, int, long, float and double.</summary>
    private static readonly Storage[] Numbers =
    [
        new(Kind.Whole, 1),
        new(Kind.Whole, 2),
        new(Kind.Whole, 4),
        new(Kind.Float, 4),
        new(Kind.Double, 8),
    ];

    private readonly ByteReader input;
    private readonly StataLayout layout;
    private readonly Storage[] storages;
    private readonly ByteReader data;
    private readonly long rowCount;
    private readonly Dictionary<(ulong Variable, ulong Row), ReadOnlyMemory<byte>> longStrings = [];

    public StataFile(InputFile file)
    {
        input = new ByteReader(file.Bytes);
        (layout, long count, rowCount) = input.Skips("<stata_dta>"u8) ? ReadTaggedHeader() : ReadOldHeader();
        if (count > input.Left || rowCount < 0 || rowCount > input.Left)
            throw new InvalidDataException("it is shorter than its header says");
        Grid.Check(file.Name, count, Limits.Columns, "columns");

        T[] ForEach<T>(string section, Func<T> read) =>
            Section(section, () => Enumerable.Range(0, (int)count).Select(_ => read()).ToArray());

        storages = ForEach("variable_types", ReadStorage);
        ReadOnlyMemory<byte>[] names = ForEach("varnames", () => Text(layout.Name));
        Section("sortlist", () => input.Take((count + 1) * layout.VariableNumber));
        string[] formats = ForEach("formats", () => Key(Text(layout.Format)));
        string[] labelSets = ForEach("value_label_names", () => Key(Text(layout.Name)));
        ReadOnlyMemory<byte>[] labels = ForEach("variable_labels", () => Text(layout.Label));
        SkipCharacteristics();
        data = Section("data", () => input.Part(rowCount * storages.Sum(storage => (long)storage.Width)));
        ReadLongStrings();
        Dictionary<string, ValueLabels> valueLabels = Section("value_labels", ReadValueLabels);

        Variables =
        [
            .. storages.Select(
                (storage, i) =>
                    new Variable
                    {
                        Name = names[i],
                        Label = labels[i],
                        IsText = storage.Kind is Kind.Text or Kind.LongString,
                        Time = TimeOf(formats[i]),
                        ValueLabels = valueLabels.GetValueOrDefault(labelSets[i]) ?? [],
                    }
            ),
        ];
    }

    private enum Kind
    {
        Text,
        LongString,
        Whole,
        Float,
        Double,

        /// <summary>A view of a variable in another data set. It has no values here.</summary>
        Alias,
    }

    public IReadOnlyList<Variable> Variables { get; }

    public DateOnly DayZero => new(FirstYear, 1, 1);

    /// <summary>Stata 14 and later write UTF-8, but leave the text of an older file as it was.</summary>
    public Encoding? Encoding => null;

    public Variable? Weight => null;

    public static bool Is(InputFile file) =>
        file.Bytes.Span.StartsWith("<stata_dta>"u8)
        || file.Bytes.Span is [>= OldestKnownRelease and <= StataLayout.LastUntagged, <= 2, 1, ..];

    public IEnumerable<Datum[]> Rows()
    {
        ByteReader cells = data.Rest();
        var row = new Datum[storages.Length];
        for (long i = 0; i < rowCount; i++)
        {
            for (int column = 0; column < row.Length; column++)
                row[column] = ReadCell(cells, storages[column]);
            yield return row;
        }
    }

    private (StataLayout Layout, long Variables, long Rows) ReadOldHeader()
    {
        var old = new StataLayout(input.Byte());
        if (old.Release < StataLayout.Oldest)
            throw new NotSupportedException("it is in a format older than that of Stata 7");
        input.IsBigEndian = input.Byte() == 1;
        input.Take(2);
        (long variables, long rows) = ((long)input.Unsigned(old.VariableNumber), input.Int32());
        input.Take(OldLabelAndTime);
        return (old, variables, rows);
    }

    private (StataLayout Layout, long Variables, long Rows) ReadTaggedHeader()
    {
        input.Expect("<header><release>"u8);
        if (!int.TryParse(input.Take(3).Span, CultureInfo.InvariantCulture, out int release))
            throw new InvalidDataException("it does not state its format");
        if (release is < StataLayout.FirstTagged or > StataLayout.Newest)
            throw new NotSupportedException($"its format, {Wording.Exact(release)}, is unknown (try saveold)");

        var tagged = new StataLayout(release);
        input.Expect("</release><byteorder>"u8);
        input.IsBigEndian = !input.Skips("LSF"u8);
        input.Expect(input.IsBigEndian ? "MSF</byteorder><K>"u8 : "</byteorder><K>"u8);
        long variables = (long)input.Unsigned(tagged.VariableNumber);
        input.Expect("</K><N>"u8);
        long rows = (long)input.Unsigned(tagged.RowNumber);
        input.Expect("</N><label>"u8);
        input.Take((long)input.Unsigned(tagged.IsUnicode ? 2 : 1));
        input.Expect("</label><timestamp>"u8);
        input.Take(input.Byte());
        input.Expect("</timestamp></header><map>"u8);
        input.Take(MapBytes);
        input.Expect("</map>"u8);
        return (tagged, variables, rows);
    }

    private T Section<T>(string tag, Func<T> read)
    {
        if (!layout.IsTagged)
            return read();

        input.Expect(Encoding.ASCII.GetBytes($"<{tag}>"));
        T content = read();
        input.Expect(Encoding.ASCII.GetBytes($"</{tag}>"));
        return content;
    }

    private Storage ReadStorage()
    {
        int code = (int)input.Unsigned(layout.IsTagged ? 2 : 1);
        int number = Array.IndexOf(layout.NumberCodes, code);
        int length = code - layout.CodeOfEmptyString;
        return code switch
        {
            _ when number >= 0 => Numbers[number],
            _ when length is > 0 and <= LongestFixedString => new(Kind.Text, length),
            LongStringCode => new(Kind.LongString, sizeof(long)),
            AliasCode => new(Kind.Alias, 0),
            _ => throw new InvalidDataException("a variable is of no known type"),
        };
    }

    private void SkipCharacteristics()
    {
        if (!layout.IsTagged)
        {
            // The list ends with an entry of type 0 and no length.
            for (bool isLast = false; !isLast; input.Counted())
                isLast = input.Byte() == 0;
            return;
        }

        input.Expect("<characteristics>"u8);
        while (input.Skips("<ch>"u8))
        {
            input.Counted();
            input.Expect("</ch>"u8);
        }
        input.Expect("</characteristics>"u8);
    }

    private void ReadLongStrings()
    {
        if (!layout.IsTagged)
            return;

        input.Expect("<strls>"u8);
        while (input.Skips("GSO"u8))
        {
            (ulong Variable, ulong Row) cell = (input.Unsigned(sizeof(int)), input.Unsigned(layout.RowNumber));
            input.Byte();
            longStrings[cell] = ByteReader.BeforeZero(input.Counted());
        }
        input.Expect("</strls>"u8);
    }

    private Dictionary<string, ValueLabels> ReadValueLabels()
    {
        Dictionary<string, ValueLabels> sets = [];
        while (layout.IsTagged ? input.Skips("<lbl>"u8) : input.Left > 0)
        {
            int length = input.Int32();
            if (length == 0 && !layout.IsTagged)
                break;
            string name = Key(Text(layout.Name));
            input.Take(PaddingAfterLabelName);
            sets[name] = ReadLabelSet(input.Part(length));
            input.Expect(layout.IsTagged ? "</lbl>"u8 : []);
        }
        return sets;
    }

    private static ValueLabels ReadLabelSet(ByteReader set)
    {
        int count = set.CountOf(2 * sizeof(int));
        int textLength = set.Int32();
        ByteReader starts = set.Part(count * sizeof(int));
        ByteReader codes = set.Part(count * sizeof(int));
        ReadOnlyMemory<byte> texts = set.Take(textLength);

        ValueLabels labels = new(count);
        for (int i = 0; i < count; i++)
        {
            int start = starts.Int32();
            if (start < 0 || start > texts.Length)
                throw new InvalidDataException("a value label lies outside its list");
            ReadOnlyMemory<byte> text = texts.Slice(start, Math.Min(texts.Length - start, Limits.LabelBytes));
            labels.Add((new Datum(codes.Int32()), ByteReader.BeforeZero(text)));
        }
        return labels;
    }

    private Datum ReadCell(ByteReader cells, Storage storage) =>
        storage.Kind switch
        {
            Kind.Text => Datum.Of(ByteReader.BeforeZero(cells.Take(storage.Width))),
            Kind.LongString => Datum.Of(ReadLongString(cells)),
            Kind.Whole => new(ReadWhole(cells, storage.Width)),
            Kind.Float => new(Below(LeastMissingFloat, AsTyped(cells.Single()))),
            Kind.Double => new(Below(LeastMissingDouble, cells.Double())),
            _ => new(double.NaN),
        };

    private ReadOnlyMemory<byte> ReadLongString(ByteReader cells)
    {
        int size = layout.VariableInLongString;
        (ulong Variable, ulong Row) cell = (cells.Unsigned(size), cells.Unsigned(sizeof(long) - size));
        if (longStrings.TryGetValue(cell, out ReadOnlyMemory<byte> text) || cell == (0, 0))
            return text;
        throw new InvalidDataException("a long string is missing");
    }

    private double ReadWhole(ByteReader cells, int width)
    {
        int unusedBits = 8 * (sizeof(long) - width);
        long value = (long)cells.Unsigned(width) << unusedBits >> unusedBits;
        long greatest = long.MaxValue >> unusedBits;
        return Below(layout.HasExtendedMissing ? greatest - ExtendedMissingCodes : greatest, value);
    }

    /// <summary>A float holds 0.1 as 0.100000001. Its shortest digits are those that someone typed.</summary>
    private static double AsTyped(float value) =>
        float.IsInteger(value) || !float.IsFinite(value)
            ? value
            : double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static double Below(double leastMissing, double value) => value < leastMissing ? value : double.NaN;

    private TimeCode? TimeOf(string format) =>
        format.TrimStart('%', '-') switch
        {
            ['t', 'd', ..] or ['d', ..] => TimeCode.Moments(DayZero, unitsInDay: 1),
            ['t', 'c' or 'C', ..] => TimeCode.Moments(DayZero, TimeSpan.MillisecondsPerDay),
            ['t', 'w', ..] => TimeCode.Weeks(FirstYear),
            ['t', 'm', ..] => TimeCode.Periods(FirstYear, months: 1),
            ['t', 'q', ..] => TimeCode.Periods(FirstYear, TimeCode.MonthsInQuarter),
            ['t', 'h', ..] => TimeCode.Periods(FirstYear, months: 6),
            _ => null,
        };

    private ReadOnlyMemory<byte> Text(int width) => ByteReader.BeforeZero(input.Take(width));

    /// <summary>Bytes as a string to compare, whatever their encoding.</summary>
    private static string Key(ReadOnlyMemory<byte> text) => Encoding.Latin1.GetString(text.Span);

    private readonly record struct Storage(Kind Kind, int Width);
}
