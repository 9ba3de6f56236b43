using System.Globalization;
using System.Text;
using ValueLabels = System.Collections.Generic.List<(TbCalibrate.Data.Datum Code, System.ReadOnlyMemory<byte> Label)>;

namespace TbCalibrate.Data;

/// <summary>A variable of an SPSS file, and where it lies in a row, which is made of slots of eight bytes.</summary>
internal sealed record SpssColumn(Variable Variable, int Slot, int Width);

/// <summary>The records that describe an SPSS file's variables. They follow its header.</summary>
internal sealed class SpssDictionary
{
    public const int SlotBytes = 8;

    /// <summary>A longer string is stored as several variables, each of 256 bytes that hold so many.</summary>
    public const int LongestPlainString = 255;

    /// <summary>A long string has one such variable for every so many bytes of its width.</summary>
    private const int BytesCountedInSegment = 252;

    private const int DocumentLine = 80;
    private const int Continuation = -1;

    private readonly ByteReader input;
    private readonly List<SpssColumn> stored = [];
    private readonly Dictionary<int, Variable> bySlot = [];
    private readonly Dictionary<Extension, ReadOnlyMemory<byte>> extensions = [];

    public SpssDictionary(ByteReader input)
    {
        this.input = input;
        while (ReadRecord()) { }

        Columns = JoinLongStrings();
        Dictionary<string, ReadOnlyMemory<byte>> longNames = Pairs(Extension.LongNames);
        foreach (Variable variable in Columns.Select(column => column.Variable))
            variable.Name = longNames.GetValueOrDefault(Key(variable.Name), variable.Name);
        ReadLongStringExtensions();
    }

    private enum Record
    {
        Variable = 2,
        ValueLabels = 3,
        LabelledVariables = 4,
        Document = 6,
        Extension = 7,
        End = 999,
    }

    private enum Extension
    {
        Machine = 3,
        LongNames = 13,
        LongStrings = 14,
        Encoding = 20,
        LongStringLabels = 21,
        LongStringMissing = 22,
    }

    public static DateOnly DayZero { get; } = new(1582, 10, 14);

    public List<SpssColumn> Columns { get; }

    public int Slots { get; private set; }

    /// <summary>The name of the encoding, or else the number of its code page.</summary>
    public string? EncodingName
    {
        get
        {
            const int CodePageAt = 7 * sizeof(int);
            if (extensions.TryGetValue(Extension.Encoding, out ReadOnlyMemory<byte> name))
                return Key(name).Trim('\0', ' ');
            ByteReader machine = Open(Extension.Machine);
            if (machine.Left <= CodePageAt)
                return null;
            machine.Take(CodePageAt);
            return Wording.Exact(machine.Int32());
        }
    }

    /// <summary>The variable that begins at a slot, counted from 1.</summary>
    public Variable? At(int slot) => bySlot.GetValueOrDefault(slot - 1);

    public static ReadOnlyMemory<byte> Unpadded(ReadOnlyMemory<byte> text) =>
        ByteReader.BeforeZero(text).TrimEnd((byte)' ');

    private bool ReadRecord()
    {
        switch ((Record)input.Int32())
        {
            case Record.Variable:
                ReadVariable();
                return true;
            case Record.ValueLabels:
                ReadValueLabels();
                return true;
            case Record.Document:
                input.Take((long)input.Int32() * DocumentLine);
                return true;
            case Record.Extension:
                var kind = (Extension)input.Int32();
                extensions[kind] = input.Take((long)input.Int32() * input.Int32());
                return true;
            case Record.End:
                input.Int32();
                return false;
            default:
                throw new InvalidDataException("its list of variables has a record of no known kind");
        }
    }

    private void ReadVariable()
    {
        (int width, bool hasLabel, int missing) = (input.Int32(), input.Int32() != 0, input.Int32());
        int shownFormat = input.Int32();
        input.Int32();
        var variable = new Variable
        {
            Name = Unpadded(input.Take(SlotBytes)),
            IsText = width > 0,
            Time = TimeOf(shownFormat),
        };
        if (hasLabel)
        {
            variable.Label = input.Counted();
            input.Take(Padding(variable.Label.Length, sizeof(int)));
        }
        if (width is < Continuation or > LongestPlainString || missing is < -3 or -1 or > 3)
            throw new InvalidDataException("a variable is of no known type");

        // A negative count says that the first two values are the ends of a range.
        if (missing < 0)
            variable.MissingRange = (input.Double(), input.Double());
        for (int i = missing < 0 ? 2 : 0; i < Math.Abs(missing); i++)
            variable.MissingValues.Add(Value(input.Take(SlotBytes), variable.IsText));

        bool continues = stored.Count > 0 && (Slots - stored[^1].Slot) * SlotBytes < stored[^1].Width;
        if (continues != (width == Continuation))
            throw new InvalidDataException("a string is not as wide as it says");
        if (!continues)
        {
            stored.Add(new(variable, Slots, width));
            bySlot[Slots] = variable;
        }
        Slots++;
    }

    private void ReadValueLabels()
    {
        List<(ReadOnlyMemory<byte> Code, ReadOnlyMemory<byte> Label)> labels = [];
        for (int left = input.CountOf(2 * SlotBytes); left > 0; left--)
        {
            labels.Add((input.Take(SlotBytes), input.Take(input.Byte())));
            input.Take(Padding(1 + labels[^1].Label.Length, SlotBytes));
        }
        if ((Record)input.Int32() != Record.LabelledVariables)
            throw new InvalidDataException("some value labels belong to no variable");

        ValueLabels? typed = null;
        for (int left = input.CountOf(sizeof(int)); left > 0; left--)
        {
            Variable variable = At(input.Int32()) ?? throw new InvalidDataException("a labelled variable is missing");
            typed ??= labels.ConvertAll(each => (Value(each.Code, variable.IsText), each.Label));
            variable.ValueLabels = typed;
        }
    }

    private List<SpssColumn> JoinLongStrings()
    {
        Dictionary<string, ReadOnlyMemory<byte>> widths = Pairs(Extension.LongStrings);
        List<SpssColumn> columns = [];
        for (int i = 0; i < stored.Count; i++)
        {
            SpssColumn column = stored[i];
            if (widths.TryGetValue(Key(column.Variable.Name), out ReadOnlyMemory<byte> digits))
            {
                bool isRead = short.TryParse(digits.Span, CultureInfo.InvariantCulture, out short width);
                i += (width - 1) / BytesCountedInSegment;
                if (!isRead || width < column.Width || !column.Variable.IsText || i >= stored.Count)
                    throw new InvalidDataException("a string is not as wide as it says");
                column = column with { Width = width };
            }
            columns.Add(column);
        }
        return columns;
    }

    /// <summary>A string of over eight bytes has its labels and missing values in records of their own.</summary>
    private void ReadLongStringExtensions()
    {
        Dictionary<string, Variable> byName = new(StringComparer.OrdinalIgnoreCase);
        Columns.ForEach(column => byName.TryAdd(Key(column.Variable.Name), column.Variable));

        for (ByteReader labels = Open(Extension.LongStringLabels); labels.Left > 0; )
        {
            Variable? variable = byName.GetValueOrDefault(Key(labels.Counted()));
            labels.Int32();
            ValueLabels read = [];
            for (int left = labels.CountOf(2 * sizeof(int)); left > 0; left--)
                read.Add((Value(labels.Counted(), isText: true), labels.Counted()));
            variable?.ValueLabels = read;
        }

        for (ByteReader missing = Open(Extension.LongStringMissing); missing.Left > 0; )
        {
            Variable? variable = byName.GetValueOrDefault(Key(missing.Counted()));
            int count = missing.Byte();
            ReadOnlyMemory<byte> length = missing.Rest().Take(sizeof(int));
            int width = missing.Int32();
            for (int i = 0; i < count; i++)
            {
                // Old versions of PSPP repeat the length before each value.
                missing.Skips(i > 0 ? length.Span : []);
                Datum value = Value(missing.Take(width), isText: true);
                variable?.MissingValues.Add(value);
            }
        }
    }

    /// <summary>The entries NAME=VALUE of a record, which tabs part.</summary>
    private Dictionary<string, ReadOnlyMemory<byte>> Pairs(Extension kind)
    {
        Dictionary<string, ReadOnlyMemory<byte>> pairs = new(StringComparer.Ordinal);
        ReadOnlyMemory<byte> text = extensions.GetValueOrDefault(kind);
        foreach (Range range in text.Span.Split((byte)'\t'))
        {
            ReadOnlyMemory<byte> entry = text[range];
            if (entry.Span.IndexOf((byte)'=') is > 0 and var sign)
                pairs[Key(Unpadded(entry[..sign]))] = Unpadded(entry[(sign + 1)..]);
        }
        return pairs;
    }

    private ByteReader Open(Extension kind) => new(extensions.GetValueOrDefault(kind), input.IsBigEndian);

    private Datum Value(ReadOnlyMemory<byte> bytes, bool isText) =>
        isText ? Datum.Of(Unpadded(bytes)) : new(new ByteReader(bytes, input.IsBigEndian).Double());

    /// <summary>The third byte of a format says its kind.</summary>
    private static TimeCode? TimeOf(int format) =>
        (SpssFormat)(byte)(format >> 16) switch
        {
            SpssFormat.Time or SpssFormat.DTime or SpssFormat.MTime => TimeCode.Seconds,
            SpssFormat.MoYr => TimeCode.PeriodsInSeconds(DayZero, months: 1),
            SpssFormat.QYr => TimeCode.PeriodsInSeconds(DayZero, TimeCode.MonthsInQuarter),
            var kind when Enum.IsDefined(kind) => TimeCode.Moments(DayZero, TimeSpan.SecondsPerDay),
            _ => null,
        };

    private static int Padding(int length, int unit) => (unit - length % unit) % unit;

    /// <summary>Bytes as a string to compare, whatever their encoding.</summary>
    private static string Key(ReadOnlyMemory<byte> text) => Encoding.Latin1.GetString(text.Span);

    /// <summary>The formats of dates and times, by SPSS's own names.</summary>
    private enum SpssFormat
    {
        Date = 20,
        Time = 21,
        DateTime = 22,
        ADate = 23,
        JDate = 24,
        DTime = 25,
        MoYr = 28,
        QYr = 29,
        WkYr = 30,
        EDate = 38,
        SDate = 39,
        MTime = 40,
        YmdHms = 41,
    }
}
