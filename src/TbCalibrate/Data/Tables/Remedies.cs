namespace TbCalibrate.Data;

/// <summary>The remedies that name a table's columns.</summary>
internal static class Remedies
{
    public static Remedy Column(string role, Column column) => Column(role, column.Name);

    public static Remedy Column(string role, string header) => Option.Column.With($"{role}={header}");

    public static Remedy Sum(string role, params Column[] terms) =>
        Column(role, string.Join('+', terms.Select(column => column.Name)));

    public static Remedy Where(Column column, string value) => Option.Where.With($"{column.Name}={value}");

    public static Remedy Missing(Column column, params string[] codes) =>
        Option.Missing.With($"{column.Name}={string.Join('|', codes)}");

    public static Remedy Missing(IEnumerable<string> codes) => Remedy.Together(codes.Select(Option.Missing.With));
}
