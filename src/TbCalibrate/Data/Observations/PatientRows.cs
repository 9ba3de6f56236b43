using System.Runtime.InteropServices;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Patients who report the same thing. Survey weights are scaled to add up to the real patients.</summary>
/// <param name="Count">How many they are, weighted.</param>
/// <param name="SquaredWeights">The sum of their squared weights; 0 in a table with none.</param>
internal readonly record struct PatientCount(double Count, double SquaredWeights);

/// <summary>How many patients each row stands for: its count, or one, times any survey weight.</summary>
internal sealed class PatientRows
{
    /// <summary>A tally that grows past this is given room for every row at once, which halves its memory.</summary>
    private const int LargeTally = 100_000;

    private readonly Selection selection;
    private readonly Field? count;
    private readonly Field? weight;
    private double patients;
    private double weights;
    private double squaredWeights;

    /// <summary>Call it once the other roles have their columns.</summary>
    /// <param name="selection">The rows.</param>
    /// <param name="value">What the rows report.</param>
    /// <param name="counts">The role of the counts, if not the usual one.</param>
    public PatientRows(Selection selection, Field value, Role? counts = null)
    {
        this.selection = selection;
        counts ??= Role.Patients;
        weight = selection.Given(Role.Weight) is null ? null : selection.Find(Role.Weight);
        count = FindCounts(counts);
        weight ??= selection.Find(Role.Weight);

        if (selection.Given(counts) is null)
            new CountColumn(selection, value).CheckCounts(count);
        if (count is null)
            selection.Reading.Note("Each row was taken as one patient.");
        selection.Found(new PatientsRead(value, counts, count, weight));
        RefuseSeveralCountries();
    }

    private PatientRows(Selection selection, PatientRows whole)
    {
        this.selection = selection;
        count = whole.count;
        weight = whole.weight;
    }

    public static IReadOnlyList<Role> Roles { get; } = [Role.Patients, Role.Weight, Role.Male, Role.Female];

    /// <summary>One over Kish's design effect for unequal weights. It is known once the rows are tallied.</summary>
    public double Efficiency => squaredWeights > 0 ? weights * weights / (patients * squaredWeights) : 1;

    /// <summary>The mean of the survey weights, by which the tally divides them.</summary>
    public double MeanWeight => weights / patients;

    /// <summary>A fresh tally with the same columns, for some rows of the same table.</summary>
    public PatientRows For(Selection rows) => new(rows, this);

    /// <summary>The patients by what they report. Rows with something missing are skipped.</summary>
    /// <param name="axis">The column in which a row of totals would say so.</param>
    /// <param name="read">What a row reports, or null.</param>
    /// <param name="describe">
    /// Given where a frequency table should have each value once. A value whose count is missing is then null.
    /// </param>
    public Dictionary<TKey, PatientCount?> Tally<TKey>(
        Field axis,
        Func<int, TKey?> read,
        Func<TKey, string>? describe = null
    )
        where TKey : struct
    {
        Dictionary<TKey, PatientCount?> tally =
            count is not null && describe is not null ? TallyTable(axis, read, describe) : TallyRows(axis, read);
        if (patients == 0 || weights == 0)
            throw selection.Reading.Rows > 0 ? NoPatients() : selection.NothingLeft();
        if (weight is null)
            return tally;

        double scale = patients / weights;
        foreach (TKey key in tally.Keys)
        {
            ref PatientCount? entry = ref CollectionsMarshal.GetValueRefOrNullRef(tally, key);
            if (entry is { } sum)
                entry = new PatientCount(sum.Count * scale, sum.SquaredWeights * scale * scale);
        }
        return tally;
    }

    /// <summary>Real patients repeat such values, so a list of each once is a table that has lost its counts.</summary>
    public void RefuseBareList(Field value, Role counts)
    {
        const int RowsLookedAt = 1000;
        int[] rows = selection.Rows;
        if (count is not null || selection.Given(counts) is not null || rows.Length <= 2)
            return;
        if (rows.Take(RowsLookedAt).DistinctBy(value.Text).Count() < rows.Length)
            return;

        throw new InputException(
            selection.Name,
            $"each value of {Quote(value.Name)} stands once, as in a frequency table, but there are no counts. "
                + $"Add a column \"patients\", or give {Option.Column.With("patients=none")} if each row is one "
                + $"patient."
        );
    }

    private static PatientCount Add(PatientCount a, PatientCount b) =>
        new(a.Count + b.Count, a.SquaredWeights + b.SquaredWeights);

    private Field? FindCounts(Role counts)
    {
        Field? named = selection.Find(counts, column => !selection.Table.IsShare(column));
        if (named is not null || selection.Given(counts) is not null)
            return named;
        if (selection.FindBySex("patients") is { } bySex)
            return bySex;

        List<Column> withShares = [.. selection.Unused.Where(selection.Table.HasCountsWithShares)];
        return withShares.Count == 1 ? selection.Take(counts.Name, withShares[0]) : null;
    }

    private Dictionary<TKey, PatientCount?> TallyRows<TKey>(Field axis, Func<int, TKey?> read)
        where TKey : struct
    {
        Dictionary<TKey, PatientCount?> tally = [];
        Func<int, RowSize?> readSize = ReadSize;
        foreach (int row in selection.Rows)
        {
            if (Report(row, axis, read) is not { } key || Use(row, readSize) is not { } added)
                continue;
            if (tally.Count == LargeTally)
                tally.EnsureCapacity(selection.Rows.Length);

            ref PatientCount? sum = ref CollectionsMarshal.GetValueRefOrAddDefault(tally, key, out _);
            sum = Add(sum ?? default, added);
        }
        return tally;
    }

    private Dictionary<TKey, PatientCount?> TallyTable<TKey>(
        Field axis,
        Func<int, TKey?> read,
        Func<TKey, string> describe
    )
        where TKey : struct
    {
        Dictionary<TKey, List<int>> rowsByKey = [];
        foreach (int row in selection.Rows)
        {
            if (Report(row, axis, read) is { } key && !rowsByKey.TryAdd(key, [row]))
                rowsByKey[key].Add(row);
        }

        Totals.SkipUnmarked(selection, count!, [.. rowsByKey.Values]);
        Dictionary<TKey, PatientCount?> tally = [];
        foreach ((TKey key, List<int> rows) in rowsByKey)
        {
            rows.RemoveAll(row => !selection.IsOpen(row));
            IReadOnlyList<int> settled = Repeats.Settle(selection, rows, describe(key), canAdd: true);
            List<PatientCount> parts = [.. settled.Select(row => Use(row, ReadSize)).OfType<PatientCount>()];

            // The parts are added in order of size, so that the order of the rows changes no digit.
            tally[key] = parts.Count == settled.Count ? parts.OrderBy(part => part.Count).Aggregate(Add) : null;
        }
        return tally;
    }

    /// <summary>What a row reports. It is null for a row that has been left out.</summary>
    private TKey? Report<TKey>(int row, Field axis, Func<int, TKey?> read)
        where TKey : struct
    {
        if (selection.SkipsTotal(row, axis) || !selection.TryRead(row, read, out TKey? key))
            return null;
        if (key is null)
            selection.Skip(row, RowReason.MissingValue);
        return key;
    }

    private PatientCount? Use(int row, Func<int, RowSize?> readSize)
    {
        if (!selection.TryRead(row, readSize, out RowSize? found) || found is not { } size)
            return null;

        selection.Use(row);
        double weighted = size.Patients * size.Weight;
        patients += size.Patients;
        weights += weighted;
        squaredWeights += weighted * size.Weight;
        return new PatientCount(weighted, weight is null ? 0 : weighted * size.Weight);
    }

    private RowSize? ReadSize(int row)
    {
        double? number = count is null ? 1 : count.Count(row);
        double? each = weight is null ? 1 : weight.Amount(row);
        if (number is not null && each is not null)
            return new RowSize(number.Value, each.Value);

        selection.Skip(row, RowReason.Missing(number is null ? "with no count" : "with no weight"));
        return null;
    }

    private void RefuseSeveralCountries()
    {
        if (selection.Options.Sum is not null)
            return;

        foreach (Column place in selection.Unused.Where(Places.NamesCountries))
        {
            if (selection.Rows.DistinctBy(row => selection.Text(row, place)).Skip(1).Any())
                throw SeveralCountries(place);
        }
    }

    private InputException SeveralCountries(Column place) =>
        new(
            selection.Name,
            $"the column {Quote(place.Name)} has several values. Choose one with "
                + $"{Remedies.Where(place, selection.Text(selection.Rows[0], place))}, or pool them with "
                + $"{Option.Sum.With("all")}."
        );

    private InputException NoPatients()
    {
        string what = patients == 0 ? "count" : "weight";
        return new(selection.Name, $"every {what} is 0, so there is nothing to fit. Check the column of {what}s.");
    }

    private readonly record struct RowSize(double Patients, double Weight);
}
