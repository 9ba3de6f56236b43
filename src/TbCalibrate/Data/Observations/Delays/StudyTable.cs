using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// A table with a row for each study, as reviews print them, read as log medians with standard errors.
/// </summary>
internal sealed class StudyTable
{
    private const string AddSpreads = "Add the columns q1 and q3, iqr, min and max, sd, or ci_low and ci_high.";

    private readonly Selection whole;
    private readonly CovariateColumns covariates;
    private readonly Field? names;
    private readonly Field sizes;

    /// <summary>One delay, or the patient's and then the health system's.</summary>
    private readonly List<StudyColumns> delays;

    public StudyTable(Selection selection, LevelNamer levelNames)
    {
        whole = selection;
        covariates = new CovariateColumns(selection, levelNames);
        names = selection.Find(StudyRoles.Study);
        sizes = selection.Require(StudyRoles.Size, "the number of patients in each study");
        delays = FindDelays(selection);

        Studies = Read(selection);
        HasTwoDelays = Array.Exists(Studies, study => study.Second is not null);
        covariates.Report();
        selection.Found(new DurationsRead(delays[0].Centre, StudyRoles.Delay));
    }

    public StudyEffects[] Studies { get; }

    public bool HasTwoDelays { get; }

    public CovariateDesign Design => covariates.Design;

    /// <summary>Some rows of the table, with the levels and doubts that were found in all of it.</summary>
    public StudyEffects[] ReadGroup(Selection group)
    {
        group.ReadAs(whole);
        return Read(group);
    }

    private static List<StudyColumns> FindDelays(Selection selection)
    {
        if (selection.Given(StudyRoles.Delay) is { } header)
            throw new InputException(
                selection.Name,
                $"say what {Quote(header)} holds: {Option.Column.Like("median=...")} or "
                    + $"{Option.Column.Like("mean=...")}."
            );

        // The system's columns go first: under two header rows, their bare names would suit the patient's roles too.
        Field? units = DurationColumn.FindUnits(selection);
        string? named = selection.Given(StudyRoles.Patient[Statistic.Median])
            ?? selection.Given(StudyRoles.Patient[Statistic.Mean]);
        Column? chosen = named is null ? null : selection.Table.Named(named);

        // A total holds the system's delay, and so cannot stand beside it as the patient's.
        bool IsNoTotal(Column column) => StudyHeaders.DelayOf(column) != StudyDelay.Other;
        bool standsAlone = chosen is not null && StudyHeaders.DelayOf(chosen) is StudyDelay.Other or StudyDelay.System;
        bool IsOfSystem(Column column) => IsNoTotal(column) && !standsAlone;

        StudyColumns? system = StudyColumns.Find(selection, StudyRoles.System, units, IsOfSystem);
        StudyColumns? patient = StudyColumns.Find(selection, StudyRoles.Patient, units, IsNoTotal)
            ?? (system is null ? StudyColumns.Find(selection, StudyRoles.Patient, units, _ => true) : null);
        List<StudyColumns> found = [.. new[] { patient, system }.OfType<StudyColumns>()];
        return found.Count > 0 ? found : throw selection.Missing("median", "the median or the mean delay");
    }

    private StudyEffects[] Read(Selection selection)
    {
        List<StudyRow> rows = [];
        foreach (int row in selection.Rows.Where(row => !selection.SkipsTotal(row, names ?? sizes)))
        {
            if (!selection.TryRead(row, each => ReadRow(selection, each), out StudyRow? study) || study is null)
                continue;
            selection.Use(row);
            rows.Add(study);
        }
        if (rows.Count == 0)
            throw selection.NothingLeft();

        // Sorted, so that the order of the rows changes no sum.
        rows = [.. rows.OrderBy(row => row.Name, StringComparer.Ordinal).ThenBy(row => row.Summaries[0]?.Centre)];
        if (selection == whole)
        {
            covariates.Settle(rows.Select(row => row.Pattern));
            selection.Found(new StudiesRead(names, sizes, delays, rows));
        }

        Effect?[][] effects =
        [
            .. delays.Select((_, k) => Effects(selection, [.. rows.Select(row => row.Summaries[k])])),
        ];
        StudyEffects[] studies =
        [
            .. rows.Select(
                (row, i) =>
                    new StudyEffects(row.Name, effects[0][i], delays.Count > 1 ? effects[1][i] : null)
                    {
                        Pattern = covariates.RowOfDesign(row.Pattern),
                        Patients = row.Summaries.OfType<StudySummary>().First().Patients,
                    }
            ),
        ];
        if (selection == whole)
            RefuseRepeats(studies);
        return studies;
    }

    private StudyRow? ReadRow(Selection selection, int row)
    {
        StudySummary?[] summaries = [];
        if (sizes.Count(row) is > 0 and var patients)
            summaries = [.. delays.Select(delay => delay.Read(row, patients))];
        if (Array.TrueForAll(summaries, summary => summary is null))
        {
            selection.Skip(row, RowReason.Missing("with no number of patients, or no median or mean above 0"));
            return null;
        }

        string name = names?.Text(row) is { Length: > 0 } text ? text : "study";
        return covariates.PatternOf(selection, row) is { } pattern ? new StudyRow(name, summaries, pattern) : null;
    }

    private Effect?[] Effects(Selection selection, StudySummary?[] summaries)
    {
        int lacking = summaries.Count(summary => summary is { Spread: null });
        if (lacking > 0 && lacking == summaries.Count(summary => summary is not null))
            throw NoSpreads(selection);
        if (lacking > 0 && selection == whole)
            selection.Reading.Note(
                $"Studies with no usable spread ({Exact(lacking)}) were given the median spread of the others."
            );
        return StudySummary.ToEffects(summaries);
    }

    private InputException NoSpreads(Selection selection) =>
        new(
            selection.Name,
            $"no study gives quartiles, a range, an SD or an interval above 0, so none has a standard error. "
                + $"{(StudyDoubts.BoundsRemedy(whole, delays[0]) ?? AddSpreads)}"
        );

    private void RefuseRepeats(StudyEffects[] studies)
    {
        HashSet<StudyEffects> seen = [];
        if (names is null || Array.Find(studies, study => !seen.Add(study)) is not { } repeated)
            return;
        throw new InputException(
            whole.Name,
            $"the study {Quote(repeated.Name)} is there twice with the same figures. Remove one."
        );
    }
}

/// <summary>A study, with a summary or null for each of the table's delays.</summary>
internal sealed record StudyRow(string Name, StudySummary?[] Summaries, int Pattern);
