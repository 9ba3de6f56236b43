using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>The covariates that the user asked for. Rows with the same values share a pattern.</summary>
/// <remarks>The levels depend on which rows are used, so the design is made only once those are known.</remarks>
internal sealed class CovariateColumns
{
    private readonly Selection selection;
    private readonly List<CovariateColumn> columns = [];

    private readonly RegressionTerms terms;

    private readonly Dictionary<double[], int> patternNumbers = new(new SameValues());
    private readonly List<double[]> patterns = [];

    /// <summary>The rows that lack each covariate, among those that are otherwise usable.</summary>
    private readonly int[] lacking;

    private int[] rowsOfDesign = [0];

    public CovariateColumns(Selection selection, LevelNamer levelNames)
    {
        this.selection = selection;
        terms = new(selection, columns);
        foreach (string[] variables in CovariateTerms.Parse(selection.Table, selection.Options.Covariates))
            terms.Add([.. variables.Select(given => Add(given, levelNames)).Distinct()]);

        lacking = new int[columns.Count];
        RefuseStrayReferences();
    }

    public CovariateDesign Design { get; private set; } = CovariateDesign.None;

    /// <summary>Null for a row that lacks a covariate, which is then skipped.</summary>
    public int? PatternOf(Selection rows, int row)
    {
        if (columns.Count == 0)
            return 0;

        var values = new double[columns.Count];
        bool isComplete = true;
        for (int k = 0; k < columns.Count; k++)
        {
            double? value = columns[k].Read(row);
            values[k] = value ?? 0;
            isComplete &= value is not null;
            if (value is null && rows == selection)
                lacking[k]++;
        }
        if (!isComplete)
        {
            rows.Skip(row, RowReason.Missing("with a missing covariate"));
            return null;
        }

        if (patternNumbers.TryAdd(values, patterns.Count))
            patterns.Add(values);
        return patternNumbers[values];
    }

    /// <summary>Makes the design from the patterns of the rows that are used.</summary>
    public void Settle(IEnumerable<int> usedPatterns)
    {
        if (columns.Count == 0)
            return;

        int[] used = [.. usedPatterns.Distinct()];
        foreach ((int k, CovariateColumn column) in columns.Index())
            column.Settle([.. used.Select(each => patterns[each][k])]);

        double[][] values = Array.ConvertAll(used, each => patterns[each]);
        (Covariate[] covariates, RegressorProduct[] all) = terms.Expand(values);
        RefuseClashingNames(covariates);

        // In sorted order, the rows of the design do not depend on the order of the file's.
        double[][] rows = Array.ConvertAll(values, row => Array.ConvertAll(all, product => product.Of(row)));
        Array.Sort(rows, used, new SameValues());
        rowsOfDesign = new int[patterns.Count];
        for (int i = 0; i < used.Length; i++)
            rowsOfDesign[used[i]] = i;

        RefuseCollinear(covariates, rows);
        Design = new CovariateDesign(covariates, [.. rows.SelectMany(row => row)])
        {
            Headers = [.. Shown().Select(k => columns[k].Field.Name)],
            Values = row => [.. Shown().Select(k => columns[k].Show(patterns[used[row]][k]))],
        };
    }

    /// <summary>The entries of the design matrix for a row that is used.</summary>
    public ReadOnlySpan<double> EntriesOf(int row) =>
        columns.Count == 0 ? [] : Design.Row(rowsOfDesign[PatternOf(selection, row)!.Value]);

    public int RowOfDesign(int pattern) => rowsOfDesign[pattern];

    /// <summary>Says how many rows lack each covariate.</summary>
    public void Report()
    {
        List<string> counts = [];
        foreach (int k in Shown())
        {
            if (lacking[k] > 0)
                counts.Add($"{Quote(columns[k].Field.Name)} in {Count(lacking[k], "row")}");
        }
        if (counts.Count > 0)
            selection.Reading.Note($"Rows that lack a covariate were left out. Missing: {List(counts)}.");
    }

    private static bool IsDetermined(double[][] earlier, double[] column, double[] ones) =>
        new CovariateMoments([.. earlier, column], ones).FirstDetermined is not null;

    /// <summary>The places of the columns, with one for all functions of the same header.</summary>
    private IEnumerable<int> Shown() => Enumerable.Range(0, columns.Count).DistinctBy(k => columns[k].Field.Name);

    private int Add(string given, LevelNamer levelNames)
    {
        var column = CovariateColumn.Open(selection, given, levelNames);
        int known = columns.FindIndex(other => other.Name == column.Name);
        if (known < 0)
            columns.Add(column);
        return known < 0 ? columns.Count - 1 : known;
    }

    private void RefuseStrayReferences()
    {
        foreach (string header in selection.Options.Reference.Keys)
        {
            Column column = selection.Table.Require(header, "to take a reference from");
            if (!columns.Exists(covariate => covariate.Field.Column == column))
            {
                Message problem = $"{Option.Reference} names {Quote(header)}, which is not a covariate.";
                throw new InputException(
                    selection.Name,
                    $"{problem} Add {Option.Covariate.With(header)}, or leave it out."
                );
            }
        }
    }

    private void RefuseClashingNames(Covariate[] covariates)
    {
        static string Key(Covariate covariate) => (covariate.IsInteraction ? ":" : "") + Identifier(covariate.Column);

        foreach (IGrouping<string, Covariate> same in covariates.GroupBy(Key))
        {
            if (same.Count() == 1)
                continue;
            string headers = List(same.Select(covariate => Quote(covariate.Column)));
            throw new InputException(
                selection.Name,
                $"the covariates {headers} differ only in punctuation. Rename one."
            );
        }
    }

    /// <summary>Names the first term that others determine, and the covariates without which they would not.</summary>
    private void RefuseCollinear(Covariate[] covariates, double[][] rows)
    {
        Covariate[] owners = [.. covariates.SelectMany(covariate => covariate.Terms.Select(_ => covariate))];
        double[][] byTerm = [.. owners.Select((_, j) => Array.ConvertAll(rows, row => row[j]))];
        double[] ones = Array.ConvertAll(rows, _ => 1.0);
        if (new CovariateMoments(byTerm, ones).FirstDetermined is not { } determined)
            return;

        double[][] EarlierWithout(Covariate left) => [.. byTerm.Take(determined).Where((_, j) => owners[j] != left)];
        IEnumerable<string> involved = covariates
            .Where(each => each == owners[determined] || !IsDetermined(EarlierWithout(each), byTerm[determined], ones))
            .Select(each => Quote(each.Column));
        string term = covariates.SelectMany(covariate => covariate.Terms).ElementAt(determined).Parameter;
        throw new InputException(
            selection.Name,
            $"the covariates {List(involved)} are collinear: in these rows one follows from the rest, so {term} "
                + "cannot be told apart from their ratios. Leave one of them out."
        );
    }

    /// <summary>Compares rows of numbers by their contents.</summary>
    private sealed class SameValues : IEqualityComparer<double[]>, IComparer<double[]>
    {
        public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

        public int Compare(double[]? x, double[]? y) => x.AsSpan().SequenceCompareTo(y);

        public int GetHashCode(double[] values)
        {
            var hash = new HashCode();
            foreach (double value in values)
                hash.Add(value);
            return hash.ToHashCode();
        }
    }
}
