using TbCalibrate.Data;
using TbCalibrate.Models.Custom;

namespace TbCalibrate.Problems;

/// <summary>Finds where a table says which stratum a value is of: in a column, or in the headers.</summary>
internal static class StratumColumns
{
    /// <summary>The column with the name of a stratification. One by age may have any usual header for age.</summary>
    public static Column? Of(Selection selection, Stratification by)
    {
        if (selection.Table.Named(by.Name) is { } named)
            return named;
        if (Role.Age.Rank(by.Name) is not null)
            return selection.Suits(Role.Age);
        return Role.Sex.Rank(by.Name) is not null ? selection.Suits(Role.Sex) : null;
    }

    /// <summary>The stratification whose levels head some columns, and those columns.</summary>
    public static (int Dimension, Column[] Columns)? Across(Selection selection, Strata strata)
    {
        foreach ((int dimension, Stratification by) in strata.All.Index())
        {
            bool IsLevel(Column column) =>
                by.LevelsCalled(column.Name).Length > 0
                || (by.Bands is not null && Interval.ParseAges(column.Name) is not null);

            Column[] columns = [.. selection.Unused.Where(IsLevel)];
            if (columns.Length > 0 && Of(selection, by) is null)
                return (dimension, columns);
        }
        return null;
    }

    /// <summary>A cell as a choice of levels. One that is empty, or says total, is all of them.</summary>
    public static string Label(string cell) =>
        cell.Length == 0 || Headers.IsTotal(cell) || Headers.Key(cell) is Strata.AllLevels or "allages" or "both"
            ? Strata.AllLevels
            : cell;
}
