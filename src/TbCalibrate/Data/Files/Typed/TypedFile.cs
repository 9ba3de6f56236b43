using System.Text;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>A file that names and types its own columns, as a statistics package saves it.</summary>
/// <remarks>A fault in its bytes is an <see cref="InvalidDataException"/>.</remarks>
internal interface ITypedFile
{
    IReadOnlyList<Variable> Variables { get; }

    /// <summary>The day from which the package counts its dates.</summary>
    DateOnly DayZero { get; }

    /// <summary>The encoding that the file declares for its text, if it does.</summary>
    Encoding? Encoding { get; }

    /// <summary>The variable by which the package was weighting the rows.</summary>
    Variable? Weight { get; }

    /// <summary>The rows in turn. Each is valid only until the next is read.</summary>
    IEnumerable<Datum[]> Rows();
}

/// <summary>A number, or text in the file's own encoding. NaN is the package's own mark for no value.</summary>
internal readonly record struct Datum(double Number, ReadOnlyMemory<byte> Text = default)
{
    public static Datum Of(ReadOnlyMemory<byte> text) => new(double.NaN, text);
}

/// <summary>A column of a typed file. Its texts are in the file's own encoding.</summary>
internal sealed class Variable
{
    public ReadOnlyMemory<byte> Name { get; set; }

    public ReadOnlyMemory<byte> Label { get; set; }

    public bool IsText { get; init; }

    /// <summary>Set where the numbers are dates or times.</summary>
    public TimeCode? Time { get; init; }

    /// <summary>Many variables may share one list.</summary>
    public IReadOnlyList<(Datum Code, ReadOnlyMemory<byte> Label)> ValueLabels { get; set; } = [];

    /// <summary>A factor's levels, in their order.</summary>
    public IReadOnlyList<ReadOnlyMemory<byte>> Levels { get; init; } = [];

    /// <summary>The values that are declared to be missing.</summary>
    public List<Datum> MissingValues { get; } = [];

    public (double Low, double High)? MissingRange { get; set; }
}

/// <summary>A kind of typed file, which is known by its first bytes and not by its name.</summary>
internal sealed record TypedFormat(string Package, Func<InputFile, bool> Has, Func<InputFile, ITypedFile> Open)
{
    private static readonly TypedFormat[] All =
    [
        new("Stata", StataFile.Is, file => new StataFile(file)),
        new("SPSS", SpssFile.Is, file => new SpssFile(file)),
        new("R or Python", FrameFile.Is, file => new FrameFile(file)),
    ];

    /// <summary>Null for text or a workbook, whose table has to be found in a grid.</summary>
    public static TypedFormat? Of(InputFile file) => Array.Find(All, format => format.Has(file));

    public Table Read(InputFile file, ReadOptions options)
    {
        if (options.Sheet is { } sheet)
            throw Refusal(file, $"has no sheet {Quote(sheet)}. Leave out {Option.Sheet}.");
        try
        {
            return new TypedTable(file.Name, Open(file), options.Encoding).Read();
        }
        catch (InvalidDataException fault)
        {
            throw Refusal(file, $"is damaged: {fault.Message}. Copy it again, or save it again from {Package}.");
        }
        catch (NotSupportedException fault)
        {
            throw Refusal(file, $"cannot be read: {fault.Message}. Save it again from {Package}, or as CSV.");
        }
    }

    private InputException Refusal(InputFile file, Message problem) => new(file.Name, $"this {Package} file {problem}");
}
