using System.Buffers.Binary;
using System.Text.Json.Nodes;
using TbCalibrate.Inference;
using TbCalibrate.Numerics;

namespace TbCalibrate.Problems;

/// <summary>
/// The joint uncertainty of a fit's estimates, as a result file holds it. Most fits need only each parameter's
/// distribution and their correlations. Where a ridge curves or there is a second branch, it is a table of draws.
/// </summary>
/// <param name="Level">The confidence level of the marginals' ends.</param>
/// <param name="Marginals">One for each estimated parameter.</param>
internal sealed record StoredDraws(double Level, IReadOnlyList<Marginal> Marginals)
{
    public const string Key = "draws";
    public const string RangesKey = "ranges";

    /// <summary>
    /// The rows of the Cholesky factor of the first parameters' correlations. Any further ones are independent.
    /// </summary>
    public IReadOnlyList<double[]> Factor { get; init; } = [];

    /// <summary>A row for each draw, of the first parameters; null where the correlations are enough.</summary>
    public IReadOnlyList<double[]>? Table { get; init; }

    /// <summary>Why intervals from these draws may differ from a refit's; null if no reason is known.</summary>
    public string? Rough { get; init; }

    public static StoredDraws Read(Entry entry)
    {
        Entry parameters = entry.Require("parameters", "{ }");
        Marginal[] marginals = [.. parameters.Table.Select(each => ReadMarginal(each.Key, each.Value))];
        double[][] factor = [.. entry["matrix"]?.List.Select(ReadRow) ?? []];
        double level = entry.Require("level", "0.95").Number;
        bool isTriangle =
            factor.Length <= marginals.Length && factor.Index().All(row => IsOfFactor(row.Item, row.Index));
        if (!isTriangle || level is <= 0 or >= 1)
            throw Damaged(entry);

        return new(level, marginals)
        {
            Factor = factor,
            Table = ReadTable(parameters, marginals),
            Rough = entry["rough"]?.Text,
        };
    }

    public JsonObject ToJson()
    {
        JsonObject json = new() { ["level"] = Level };
        if (Rough is not null)
            json["rough"] = Rough;
        JsonObject parameters = [];
        foreach ((int column, Marginal marginal) in Marginals.Index())
            parameters[marginal.Name] = WriteMarginal(marginal, column);
        json["parameters"] = parameters;
        if (Table is null)
            json["matrix"] = Documents.ToJson(Factor);
        return json;
    }

    /// <summary>Joint draws of the parameters. A table that is too short is gone through again.</summary>
    public double[][] Take(int count, Random random)
    {
        double reach = ProfiledFit.Threshold(Level);
        double[][] normals = Draws.BalancedNormals(random, count, Marginals.Count);

        double[] Draw(double[] normal, int index)
        {
            double[] stored = Table?[index % Table.Count] ?? [];
            double[] correlated = Table is null ? Correlate(normal) : normal;
            return [.. Marginals.Select((each, j) => j < stored.Length ? stored[j] : each.At(correlated[j] / reach))];
        }
        return [.. normals.Select(Draw)];
    }

    /// <summary>Independent standard normal numbers, given the parameters' correlations.</summary>
    public double[] Correlate(double[] normal) =>
        [.. normal.Select((own, i) => i < Factor.Count ? Vectors.Dot(Factor[i], normal.AsSpan(0, i + 1)) : own)];

    private static bool IsOfFactor(double[] row, int index) =>
        row.Length == index + 1 && Math.Abs(Vectors.Norm(row) - 1) < 0.01;

    private static double[] ReadRow(Entry row) => [.. row.List.Select(item => item.Number)];

    private static Marginal ReadMarginal(string name, Entry entry)
    {
        double Number(string key) => entry.Require(key, "1").Number;
        var marginal = new Marginal(name, Number("estimate"), Number("lower"), Number("upper"))
        {
            Minimum = entry["minimum"]?.Number ?? double.NegativeInfinity,
            Maximum = entry["maximum"]?.Number ?? double.PositiveInfinity,
        };
        double least = Math.Max(marginal.Lower, marginal.Minimum);
        double most = Math.Min(marginal.Upper, marginal.Maximum);
        return least <= marginal.Estimate && marginal.Estimate <= most ? marginal : throw Damaged(entry);
    }

    private static double[][]? ReadTable(Entry parameters, Marginal[] marginals)
    {
        IEnumerable<Entry> stored = parameters.Table.Values.Select(each => each["values"]).OfType<Entry>();
        double[][] columns = [.. stored.Zip(marginals, ReadColumn)];
        if (columns.Length == 0)
            return null;
        bool areFirst = parameters.Table.Values.Take(columns.Length).All(each => each["values"] is not null);
        if (!areFirst || columns.Any(column => column.Length != columns[0].Length))
            throw Damaged(parameters);
        return [.. columns[0].Select((_, row) => Array.ConvertAll(columns, column => column[row]))];
    }

    private static double[] ReadColumn(Entry entry, Marginal marginal)
    {
        var bytes = new byte[entry.Text.Length];
        if (
            !Convert.TryFromBase64String(entry.Text, bytes, out int length)
            || length == 0
            || length % sizeof(float) != 0
        )
            throw Damaged(entry);

        double origin = OriginOf(marginal);
        var values = new double[length / sizeof(float)];
        for (int i = 0; i < values.Length; i++)
            values[i] = origin + BinaryPrimitives.ReadSingleLittleEndian(bytes.AsSpan(i * sizeof(float)));
        return Vectors.AreFinite(values) ? Array.ConvertAll(values, marginal.Within) : throw Damaged(entry);
    }

    /// <summary>
    /// Seven digits would not tell apart the draws of a value that is known closely, unless measured from it.
    /// </summary>
    private static double OriginOf(Marginal marginal) =>
        marginal.Upper - marginal.Lower < Math.Abs(marginal.Estimate) / 10 ? marginal.Estimate : 0;

    private static InputException Damaged(Entry entry) =>
        entry.Error("these draws have been changed or cut short. Fit again to write the file anew.");

    private JsonObject WriteMarginal(Marginal marginal, int column)
    {
        JsonObject json = new()
        {
            ["estimate"] = marginal.Estimate,
            ["lower"] = marginal.Lower,
            ["upper"] = marginal.Upper,
        };
        if (double.IsFinite(marginal.Minimum))
            json["minimum"] = marginal.Minimum;
        if (double.IsFinite(marginal.Maximum))
            json["maximum"] = marginal.Maximum;
        if (Table is not null && column < Table[0].Length)
            json["values"] = WriteColumn(Table, column, OriginOf(marginal));
        return json;
    }

    private static string WriteColumn(IReadOnlyList<double[]> table, int column, double origin)
    {
        var bytes = new byte[table.Count * sizeof(float)];
        foreach ((int i, double[] row) in table.Index())
        {
            float offset = (float)Math.Clamp(row[column] - origin, float.MinValue, float.MaxValue);
            BinaryPrimitives.WriteSingleLittleEndian(bytes.AsSpan(i * sizeof(float)), offset);
        }
        return Convert.ToBase64String(bytes);
    }
}
