namespace TbCalibrate.Data;

/// <summary>The columns that say where a table's figures are from.</summary>
internal static class Places
{
    private const int MostNamed = 3;

    private static readonly HashSet<string> CountryKeys = Headers.WordSet(
        "country iso3 iso2 countrycode countryname entity location locationname countryorterritoryname"
    );

    /// <summary>The narrowest places come first, and names come before codes.</summary>
    private static readonly Role Place = new(
        "place",
        "site facility city district county province state country countryname countryorterritoryname entity "
            + "locationname location region iso3 countrycode iso2"
    );

    /// <summary>Whether a column names countries, which are never pooled unasked.</summary>
    public static bool NamesCountries(Column column) => CountryKeys.Contains(column.Keys[0]);

    /// <summary>The place that all chosen rows share, or else the places that the user chose.</summary>
    public static string? NameOf(Selection selection)
    {
        IEnumerable<Column> columns = selection
            .Table.Columns.Where(column => Place.Rank(column) is not null && !selection.Table.IsNumeric(column))
            .OrderBy(Place.Rank);
        foreach (Column column in columns)
        {
            if (selection.OnlyValue(column) is { } only && !Numbers.IsMissing(only) && !Headers.IsTotal(only))
                return only;
        }

        Filter? chosen = selection.Options.Where.FirstOrDefault(filter => Place.Rank(filter.Column) is not null);
        Column? chosenBy = chosen is null ? null : selection.Table.Named(chosen.Column);
        return chosenBy is null ? null : Wording.List(selection.Values(chosenBy), most: MostNamed);
    }
}
