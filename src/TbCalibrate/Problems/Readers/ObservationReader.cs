using TbCalibrate.Data;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>What a reader has to work with: the chosen rows of a table, and the output that they observe.</summary>
internal sealed record ReadRequest(
    Selection Selection,
    Model Model,
    OutputDefinition Output,
    DataSpec Data,
    TableReader Tables
);

/// <summary>Turns a table into observations of one kind, such as yearly counts or patients' delays.</summary>
internal abstract class ObservationReader
{
    private static readonly ObservationReader[] All =
    [
        new YearlyReader(),
        new FormulaReader(),
        new VisitsReader(),
        new DaysByDoctorsReader(),
        new PatientDelaysReader(),
        new DelayStudiesReader(),
        new JourneysReader(),
    ];

    public abstract DataKind Kind { get; }

    /// <summary>Whether the rows are a series in time, from which the reader itself keeps the chosen years.</summary>
    public virtual bool ReadsTime => false;

    /// <summary>Which of the <see cref="IdleOptions"/> act on its kind of table.</summary>
    public virtual IEnumerable<Option> Takes => [];

    public static ObservationReader For(OutputDefinition output) => All.Single(reader => reader.Kind == output.Kind);

    /// <summary>The columns that such a table can have.</summary>
    public abstract IReadOnlyList<Role> Roles(OutputDefinition output);

    /// <summary>The name of the output that the table says it measures, if it does.</summary>
    public virtual string? StatedOutput(Selection table) => null;

    /// <summary>Whether the table is plainly about this output, and not about the model's first.</summary>
    public virtual bool Recognises(Selection table, OutputDefinition output, DataSpec data) => false;

    public abstract Observations Read(ReadRequest request);
}
