using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Looks at what a yearly series' unread columns hold, for any that could change the answer.</summary>
internal sealed class UnusedSeriesColumns(Selection selection, SeriesColumns columns, YearRow[] figures)
{
    private const int RowsSampled = 200;

    private readonly int[] rows = [.. figures.SelectMany(figure => figure.Sources).Distinct().Take(RowsSampled)];

    private Field Figures => columns.First;

    public static void Check(Selection selection, SeriesRead read) =>
        new UnusedSeriesColumns(selection, read.Columns, read.Rows).Judge();

    private void Judge()
    {
        if (WhoFiles.IsDownload(selection.Table))
            return;

        columns.Units.AccountForColumns();
        DoubtCountries();
        DoubtOtherYears();
        DoubtProjections();
        DoubtChoiceOfFigures();
        if (columns.Low is null && columns.Values.Count == 1)
            new UnreadBounds(selection, columns, rows).Doubt();
        if (!columns.AreCounts)
            return;

        new PartsOfCounts(selection, columns, rows).Check(figures);
        if (columns.Values[0].Band is not null)
            DoubtUnknownAges();
        if (columns.Values.Count == 1)
        {
            PartialCounts.Check(selection, Measure.Cases.Count, Figures);
            DoubtRelapses();
        }
    }

    private void DoubtCountries()
    {
        Column[] countries = [.. selection.Unexplained.Where(Places.NamesCountries)];
        string[] NamesIn(Column column) =>
            [.. rows.Select(row => selection.Text(row, column)).Where(name => name.Length > 0).Distinct()];

        // A country may change its name and keep its code.
        if (countries.Length == 0 || !countries.All(column => NamesIn(column).Length > 1))
            return;
        selection.Doubt(
            countries[0],
            "names different places in different years",
            $"Choose one with {Remedies.Where(countries[0], NamesIn(countries[0])[0])}."
        );
    }

    /// <summary>Later years in a second column are a second panel, which the layout did not recognise.</summary>
    private void DoubtOtherYears()
    {
        foreach (Column column in selection.Unexplained.Where(column => Role.Year.Rank(column) is not null).ToList())
        {
            if (Periods.Year(selection.Text(rows[0], column)) > figures[^1].Year && figures.Length > 1)
                selection.Doubt(column, "holds later years", "Put its rows below the others.");
        }
    }

    /// <summary>A strategic plan continues its table of reported years with those that it aims for.</summary>
    private void DoubtProjections()
    {
        static bool IsProjected(string label) =>
            Headers.WordsOf(label).Any(word => word is "target" or "projected" or "projection" or "forecast");

        foreach (Column column in selection.Unexplained.ToList())
        {
            string first = selection.Text(figures[0].Sources[0], column);
            string last = selection.Text(figures[^1].Sources[0], column);
            if (!IsProjected(last) || IsProjected(first))
                continue;
            selection.Doubt(
                column,
                $"marks the last year as {Quote(last)}",
                $"Choose the observed years with {Option.Years}."
            );
        }
    }

    private void DoubtUnknownAges()
    {
        double CasesIn(Field field) => rows.Sum(field.Guess) ?? 0;
        bool IsOfUnknownAge(Column column) => RowSample.HasWord(column, "unknown", "unspecified", "stated", "missing");

        double inBands = columns.Values.Sum(band => CasesIn(band.Field));
        foreach (Column column in selection.Unexplained.Where(IsOfUnknownAge).ToList())
        {
            double unknown = CasesIn(Field.Of(selection, column));
            if (!Totals.Agree(inBands, inBands + unknown))
                selection.Doubt(column, "holds cases of no age band", "To fit all cases, add a column \"total\".");
        }
    }

    /// <summary>Programmes notify new cases and relapses together, and report them apart.</summary>
    private void DoubtRelapses()
    {
        if (WasChosen() || !Figures.Column.Keys[0].StartsWith("new", StringComparison.Ordinal))
            return;

        static bool IsOfRelapses(Column column) => RowSample.HasWord(column, "relapse", "relapses", "recurrent");
        if (IsOfRelapses(Figures.Column) || selection.Unexplained.FirstOrDefault(IsOfRelapses) is not { } relapses)
            return;
        selection.Doubt(
            relapses,
            "holds cases too",
            $"To add them, give {Remedies.Sum("cases", Figures.Column, relapses)}; "
                + $"to leave them out, {Remedies.Column("cases", Figures.Column)}."
        );
    }

    private bool WasChosen() =>
        selection.Options.Columns.Values.Any(header => Headers.Key(header) == Headers.Key(Figures.Name));

    /// <summary>A "total" beside a column named for TB may be that of all diseases.</summary>
    private void DoubtChoiceOfFigures()
    {
        if (WasChosen() || !Subject.IsNeutral(Figures.Column) || SeriesColumns.MentionsTb(Figures.Column))
            return;

        Column[] rivals = [.. selection.Unexplained.Where(selection.Table.IsNumeric).Where(SeriesColumns.MentionsTb)];
        if (rivals is [var rival] && !Headers.IsShare(rival.Name))
        {
            selection.Doubt(
                rival,
                $"is named for TB, which {Quote(Figures.Name)} is not",
                $"If it holds the figures to fit, give {Remedies.Column(columns.AreCounts ? "cases" : "rate", rival)}."
            );
        }
    }
}
