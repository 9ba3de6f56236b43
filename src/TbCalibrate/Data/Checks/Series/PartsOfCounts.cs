using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Holds the counts in some rows to their parts in other columns: by age, by sex and by month.</summary>
internal sealed class PartsOfCounts(Selection selection, SeriesColumns columns, int[] rows)
{
    /// <summary>Columns that add to less or more than this factor of the counts are of something else.</summary>
    private const double FactorOfSameThing = 3;

    private Field Counts => columns.First;

    public void Check(YearRow[] years)
    {
        CheckAges();
        if (columns.Values.Count > 1)
            return;

        CheckSexes();
        if (Counts.Terms.Count >= YearParts.Quarters.Most)
        {
            double[] firstYear = [.. Counts.Terms.Select(column => FieldOf(column).Guess(rows[0]) ?? 0)];
            RunningTotals.WarnIfSo(selection, firstYear, "the columns of a year");
        }
        if (PartColumns.Find(selection) is [var parts, ..])
            CheckMonths(Array.ConvertAll(parts, FieldOf), years);
    }

    /// <summary>Either the bands were read and their total was not, or the reverse.</summary>
    private void CheckAges()
    {
        Column? total = Counts.Column;
        if (columns.Values[0].Band is not null)
            total = selection.Unused.FirstOrDefault(column => Measure.Cases.Count.Rank(column) is not null);
        if (total is not null && Counts.Terms.Count == 1)
            Compare("the age bands", columns.Ages.OfAllAges(), FieldOf(total));
    }

    private void CheckSexes()
    {
        Role[] sexes = [Role.Male, Role.Female, Role.OtherSex];
        bool CountsOneSex(Column column) =>
            sexes.Any(sex => sex.Rank(column) is not null) && !selection.Table.IsShare(column);

        Column[] parts = [.. selection.Unused.Where(CountsOneSex)];
        if (parts.Count(Role.NamesOneSex) == 2)
            Compare("the sexes", Array.ConvertAll(parts, FieldOf), Counts);
    }

    private void CheckMonths(Field[] months, YearRow[] years)
    {
        Compare("the months or quarters", months, Counts);

        int lastRow = years[^1].Sources[0];
        bool stopsEarly = months[0].Guess(lastRow) is not null && months[^1].Guess(lastRow) is null;
        if (years.Length == 1 || !stopsEarly)
            return;
        selection.WarnImplausible(
            $"{Exact(years[^1].Year)} has no figure under {Quote(months[^1].Name)}, so its total is of part of "
                + $"the year. Leave it out with "
                + $"{Option.Years.With($"{Exact(years[0].Year)}-{Exact(years[^2].Year)}")}."
        );
    }

    private Field FieldOf(Column column) => Field.Of(selection, column);

    private void Compare(string name, Field[] parts, Field total)
    {
        if (parts.Length == 0)
            return;

        foreach (int row in rows)
        {
            double? sumOfParts = parts.Select(part => part.Guess(row)).Aggregate((a, b) => a + b);
            if (sumOfParts is not { } sum || total.Guess(row) is not { } stated || Totals.Agree(sum, stated))
                continue;

            string line = Exact(selection.Table.Grid.Line(row));
            if (sum < stated * FactorOfSameThing && stated < sum * FactorOfSameThing)
                selection.Found(new Mismatch($"{name} on line {line}", sum, stated));
        }
    }
}
