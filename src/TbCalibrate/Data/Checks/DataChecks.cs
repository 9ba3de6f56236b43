using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// Every doubt about a table that has been read. A check never changes what is fitted: it warns, or grades a decision.
/// </summary>
internal static class DataChecks
{
    /// <summary>In order, as a column that one check accounts for is not doubted by the next.</summary>
    private static readonly Action<Selection>[] All =
    [
        On<PatientsRead>(CountColumn.DoubtLongTable),
        On<PatientsRead>(WeightDoubts.Check),
        On<PatientsRead>(ValueDoubts.Check),
        On<PatientsRead>(RepeatedPatients.Check),
        On<SlopeRead>(CovariateCodes.Check),
        On<DurationsRead>(UnitDoubts.Check),
        On<DelaysRead>(DelayDoubts.Check),
        On<DelaysRead>(UnreadEntry.Check),
        On<DelaysRead>(CensoringDoubts.Check),
        On<DelaysRead>(DelaySense.Check),
        On<DelaysRead>(UnitDoubts.CheckShortDelays),
        On<DelaysRead>(TruncationCheck.Check),
        On<DelaysRead>(RivalDelays.Check),
        On<IndependentDelays>((selection, read) => ClusterCheck.Check(selection, read.Columns, read.Covariates)),
        On<DaysRead>(DelaySense.CheckCodes),
        On<StudiesRead>(StudyDoubts.Check),
        On<StudiesRead>(RepeatedStudies.Check),
        On<PartsAdded>((selection, parts) => RunningTotals.WarnIfSo(selection, parts.Values, parts.Over)),
        On<SeriesRead>(SeriesSense.Check),
        On<SeriesRead>(PartYearColumns.Check),
        On<SeriesRead>(UnusedSeriesColumns.Check),
        On<SeriesRead>(CheckSubject),
        RivalColumns.Check,
        On<CountsRead>(ClosingTotals.Check),
        WarnOfMismatch,
    ];

    public static void Run(Selection selection)
    {
        foreach (Action<Selection> check in All)
            check(selection);
        selection.Findings.Clear();
    }

    private static Action<Selection> On<TFinding>(Action<Selection, TFinding> check) =>
        selection => selection.Findings.OfType<TFinding>().ToList().ForEach(finding => check(selection, finding));

    private static void CheckSubject(Selection selection, SeriesRead read)
    {
        string header = read.Columns.First.Name;
        if (WhoFiles.Is(selection.Table))
            WhoFiles.Remark(selection, read.Columns, read.Rows);
        else
            Subject.Of(selection, header)?.CompareWith(read.Measure, header, selection);
    }

    /// <summary>One example is enough to send the user to the file.</summary>
    private static void WarnOfMismatch(Selection selection)
    {
        if (selection.Findings.OfType<Mismatch>().FirstOrDefault() is not var (parts, sum, total))
            return;

        selection.WarnImplausible(
            $"{parts} add up to {Number(sum, 7)}, and their total is {Number(total, 7)}. A part may be missing, "
                + $"mistyped or counted twice. Check the table."
        );
    }
}
