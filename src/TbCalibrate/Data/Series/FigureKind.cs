namespace TbCalibrate.Data;

/// <summary>Tells whether figures under a header such as "value" are rates or counts.</summary>
internal sealed class FigureKind(Selection selection, Role count, Role rate, StatedUnits units)
{
    /// <summary>The user's unit speaks first, then the header, the rest of the table, and last the values.</summary>
    public (bool AreRates, ReadingGrade Grade) Of(Field figures)
    {
        if (ByGivenUnit(figures) is { } stated)
            return (stated, ReadingGrade.Stated);
        if ((ByHeader(figures) ?? units.SayRates) is { } plain)
            return (plain, ReadingGrade.Plain);
        return figures.ShowsPercentSigns ? (true, ReadingGrade.Plain) : (HasFractions(figures), ReadingGrade.Guessed);
    }

    private bool? ByGivenUnit(Field figures)
    {
        if (figures.GivenUnit is { } unit)
            return Units.Per(unit) is not null;
        if (selection.Options.Units.Keys.Any(rate.IsCalled))
            return true;
        return selection.Options.Units.Keys.Any(count.IsCalled) ? false : null;
    }

    private bool? ByHeader(Field figures)
    {
        string header = figures.Name;
        if (Measure.StatesBase(figures.Column))
            return true;
        if (count.Rank(header) is not null || Measure.Cases.Count.Rank(header) is not null)
            return false;

        bool isNamedAsRate =
            rate.Rank(header) is not null || Headers.Gist(header).EndsWith("rate", StringComparison.Ordinal);
        return isNamedAsRate ? true : null;
    }

    /// <summary>A cell such as 12.345 is read by the table's own decimal mark.</summary>
    private bool HasFractions(Field figures)
    {
        foreach (int row in selection.Rows.Where(row => figures.Guess(row) is not null))
        {
            if (selection.TryRead(row, figures.Number, out double? value) && value % 1 > 0)
                return true;
        }
        return false;
    }
}
