using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>A column of the design matrix: the product of one regressor from each column of a term.</summary>
internal sealed record RegressorProduct((int Column, Regressor Regressor)[] Factors)
{
    public string Name => string.Join('.', Factors.Select(factor => factor.Regressor.Name));

    public string? Level =>
        Factors.Select(factor => factor.Regressor.Level).OfType<string>().ToList() is [_, ..] levels
            ? string.Join(':', levels)
            : null;

    public RegressorProduct Times(int column, Regressor regressor) => new([.. Factors, (column, regressor)]);

    public double Of(double[] values)
    {
        double product = 1;
        foreach ((int column, Regressor regressor) in Factors)
            product *= regressor.Of(values[column]);
        return product;
    }
}

/// <summary>The terms of a regression, each as the places of the columns whose product it is.</summary>
internal sealed class RegressionTerms(Selection selection, IReadOnlyList<CovariateColumn> columns)
{
    private const int MostRatiosOfTerm = 100;

    private readonly List<int[]> terms = [];

    /// <summary>A term that is there already, in any order, is not added again.</summary>
    public void Add(int[] term)
    {
        if (!HasTerm(term))
            terms.Add(term);
    }

    /// <summary>The covariates and the columns of their design matrix, given each pattern of values in use.</summary>
    public (Covariate[] Covariates, RegressorProduct[] Products) Expand(double[][] values)
    {
        List<RegressorProduct>[] products = [.. terms.Select(term => ProductsOf(term, values))];
        Covariate[] covariates = [.. terms.Zip(products, (term, own) => Describe(term, own, values))];
        return (covariates, [.. products.SelectMany(own => own)]);
    }

    private bool HasTerm(int[] term) => term.Length == 0 || terms.Exists(known => known.ToHashSet().SetEquals(term));

    /// <summary>
    /// As in R, a text is set against its reference if the term without it is in the model too. If not, each of its
    /// levels has a ratio.
    /// </summary>
    private List<RegressorProduct> ProductsOf(int[] term, double[][] values)
    {
        List<RegressorProduct> products = [new([])];
        bool isEveryCell = true;
        foreach (int k in term)
        {
            bool withReference = !HasTerm([.. term.Where(other => other != k)]);
            isEveryCell &= withReference && columns[k] is LevelCovariate;
            Regressor[] regressors = [.. columns[k].Regressors(withReference)];
            products = [.. regressors.SelectMany(each => products.Select(earlier => earlier.Times(k, each)))];
            if (products.Count > MostRatiosOfTerm)
                throw TooManyRatios(term);
        }

        List<RegressorProduct> empty = products.FindAll(product =>
            Array.TrueForAll(values, row => product.Of(row) == 0)
        );
        if (empty.Count == products.Count)
            throw NoRatio(term);
        if (empty.Count > 0)
            WarnOfEmptyCells(term, empty);

        // All the cells together would be the baseline over again, so the first is the reference.
        return [.. products.Except(empty).Skip(isEveryCell ? 1 : 0)];
    }

    private string NameOf(int[] term) => string.Join(':', term.Select(k => columns[k].Name));

    private Covariate Describe(int[] term, List<RegressorProduct> products, double[][] values)
    {
        CovariateTerm TermOf(RegressorProduct product) =>
            new(product.Name, product.Level, values.Max(product.Of) - values.Min(product.Of));

        string reference = string.Join(':', term.Select(k => columns[k].Reference));
        return new Covariate(NameOf(term), reference, [.. products.Select(TermOf)])
        {
            IsInteraction = term.Length > 1,
            Unit = term is [int only] ? columns[only].Unit : Covariate.PlainUnit,
        };
    }

    private void WarnOfEmptyCells(int[] term, List<RegressorProduct> empty) =>
        selection.Reading.Warn(
            FitWarning.NotIdentifiable,
            $"In {selection.ShortName}, no usable row has {List(empty.Select(cell => Quote(cell.Level ?? "")), "or")} "
                + $"for the interaction {Quote(NameOf(term))}. Such a cell is empty, and has no ratio."
        );

    private InputException NoRatio(int[] term) =>
        new(selection.Name, $"the interaction {Quote(NameOf(term))} is 0 in every usable row. Leave it out.");

    private InputException TooManyRatios(int[] term) =>
        new(
            selection.Name,
            $"the interaction {Quote(NameOf(term))} has more than {Exact(MostRatiosOfTerm)} ratios. Merge some levels."
        );
}
