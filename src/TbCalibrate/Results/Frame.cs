using TbCalibrate.Results;

namespace TbCalibrate;

/// <summary>A tidy table, as a statistics package holds one.</summary>
/// <param name="Columns">The names of its columns.</param>
/// <param name="Rows">Each cell is a number, a text, a truth value or null. NaN is also no value.</param>
public sealed record Frame(IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<object?>> Rows)
{
    internal static Frame Of<T>(IEnumerable<T> items, params (string Name, Func<T, object?> Cell)[] columns) =>
        new(
            Array.ConvertAll(columns, column => column.Name),
            [.. items.Select(item => Array.ConvertAll(columns, column => column.Cell(item)))]
        );

    /// <summary>Frames one below another, named in a first column. A column that one lacks is empty.</summary>
    internal static Frame Stack(string key, IEnumerable<(string Name, Frame Frame)> parts)
    {
        List<(string Name, Frame Frame)> all = [.. parts];
        string[] columns = [.. all.SelectMany(part => part.Frame.Columns).Distinct()];
        List<object?[]> rows = [];
        foreach ((string name, Frame frame) in all)
        {
            List<string> own = [.. frame.Columns];
            int[] places = Array.ConvertAll(columns, own.IndexOf);
            foreach (IReadOnlyList<object?> row in frame.Rows)
                rows.Add([name, .. places.Select(place => place < 0 ? null : row[place])]);
        }
        return new([key, .. columns], rows);
    }

    internal string ToCsv() => Csv.Write(Columns, Rows);
}
