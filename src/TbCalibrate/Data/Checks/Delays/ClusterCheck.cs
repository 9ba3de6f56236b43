using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Looks for an unread column, such as the clinic, within whose values the delays are alike.</summary>
/// <remarks>
/// The test is an analysis of variance of the log delays, after the covariates have taken their part. Its intraclass
/// correlation ρ gives Kish's design effect, 1 + (m − 1) ρ for clusters of m patients.
/// </remarks>
internal static class ClusterCheck
{
    /// <summary>Shared among the columns that are tested.</summary>
    private const double Alarm = 0.02;

    private const double LeastDesignEffect = 1.3;
    private const int MostRows = 5000;
    private const int LeastPatientsInCluster = 2;
    private const double LeastShareWithLabel = 0.9;

    /// <summary>Fewer places are better taken as a covariate.</summary>
    private const int LeastPlaces = 4;

    /// <summary>Under any other header, fewer values are more likely the answers to a question.</summary>
    private const int LeastOtherLabels = 10;

    private static readonly HashSet<string> PlaceWords = Headers.WordSet(
        "clinic clinics facility hospital centre center dispensary site cluster psu district subdistrict county "
            + "province region state zone woreda kebele upazila tehsil taluk block ward parish village town city "
            + "municipality commune community area household hh interviewer phc dmc tu hf"
    );

    private static readonly HashSet<string> WordsForLabel = Headers.WordSet("id code name no number nr key");
    private static readonly HashSet<string> WordsForAmount = Headers.WordSet("to from at in per days cost disease");

    public static void Check(Selection selection, DelayColumns delays, CovariateColumns covariates)
    {
        if (selection.Options.Cluster is not null || selection.TakenFor(Role.Patients) is not null)
            return;

        var sample = new RowSample(selection, MostRows);
        int[] rows = Array.FindAll(sample.Rows, selection.IsUsed);
        List<Column> candidates = [.. selection.Unexplained.Where(column => CouldCluster(selection, sample, column))];
        if (candidates.Count == 0 || rows.Length <= covariates.Design.Width + LeastPlaces)
            return;

        double[] residuals = Residuals(rows, delays, covariates);
        double patientsPerRow = (double)selection.Reading.Rows / rows.Length;
        Clustering? strongest = candidates
            .Select(column => Measure(selection, column, rows, residuals, patientsPerRow))
            .Where(found => found.PValue < Alarm / candidates.Count && found.DesignEffect > LeastDesignEffect)
            .MaxBy(found => (NamesPlace(found.Column), found.DesignEffect));
        if (strongest is not null)
            selection.Reading.Warn(FitWarning.ClusteredData, Clustered(selection, strongest));
    }

    private static bool NamesPlace(Column column)
    {
        string[] words = RowSample.WordsOf(column);
        string? noun = words.LastOrDefault(word => !WordsForLabel.Contains(word) && !char.IsDigit(word[0]));
        return noun is not null && PlaceWords.Contains(noun) && !words.Any(WordsForAmount.Contains);
    }

    private static bool CouldCluster(Selection selection, RowSample sample, Column column)
    {
        bool isPlace = NamesPlace(column);
        if (!isPlace && selection.Table.IsNumeric(column))
            return false;

        List<string> texts = sample.Texts(column);
        List<string> labels = [.. texts.Distinct(StringComparer.OrdinalIgnoreCase)];
        return texts.Count >= LeastShareWithLabel * sample.Rows.Length
            && labels.Count >= (isPlace ? LeastPlaces : LeastOtherLabels)
            && texts.Count >= LeastPatientsInCluster * labels.Count
            && (isPlace || !labels.Exists(IsTimeOrAmount));
    }

    private static bool IsTimeOrAmount(string label) =>
        char.IsAsciiDigit(label[0])
        || PeriodLabels.Month(label) is not null
        || PeriodLabels.FirstDay(label) is not null;

    private static double[] Residuals(int[] rows, DelayColumns delays, CovariateColumns covariates)
    {
        var logs = Vector<double>.Build.Dense(rows.Length, i => Math.Log(1 + (delays.Read(rows[i])?.Written ?? 0)));
        IEnumerable<double[]> entries = rows.Select(double[] (row) => [1, .. covariates.EntriesOf(row)]);
        Matrix<double> design = Matrix<double>.Build.DenseOfRowArrays(entries);

        // A sample of the rows may lack a rare level.
        design = Matrix<double>.Build.DenseOfColumnVectors(
            design.EnumerateColumns().Where(column => column.L2Norm() > 0).Select(column => column.Normalize(2))
        );
        Vector<double> slopes = design.TransposeThisAndMultiply(design).PseudoInverse() * (logs * design);
        return [.. logs - design * slopes];
    }

    private static Clustering Measure(Selection selection, Column column, int[] rows, double[] residuals, double scale)
    {
        List<double[]> clusters =
        [
            .. rows.Index()
                .GroupBy(each => selection.Text(each.Item, column), StringComparer.OrdinalIgnoreCase)
                .Where(cluster => !selection.Codes.IsMissing(cluster.Key))
                .Select(cluster => cluster.Select(each => residuals[each.Index]).ToArray()),
        ];

        double patients = clusters.Sum(cluster => cluster.Length);
        if (clusters.Count < 2 || patients <= clusters.Count)
            return new(column, clusters.Count, PValue: 1, DesignEffect: 1);

        double mean = clusters.Sum(cluster => cluster.Sum()) / patients;
        double squaresBetween = clusters.Sum(cluster => cluster.Length * Math.Pow(cluster.Average() - mean, 2));
        double squares = clusters.Sum(cluster => cluster.Sum(residual => Math.Pow(residual - mean, 2)));
        double between = squaresBetween / (clusters.Count - 1);
        double within = (squares - squaresBetween) / (patients - clusters.Count);
        if (!(within > 0))
            return new(column, clusters.Count, PValue: 1, DesignEffect: 1);

        double sizeForPatient = clusters.Sum(cluster => Math.Pow(cluster.Length, 2)) / patients;
        double usualSize = (patients - sizeForPatient) / (clusters.Count - 1);
        double correlation = (between - within) / (between + (usualSize - 1) * within);
        double pValue = 1 - FisherSnedecor.CDF(clusters.Count - 1, patients - clusters.Count, between / within);
        return new(column, clusters.Count, pValue, 1 + (scale * sizeForPatient - 1) * correlation);
    }

    private static Message Clustered(Selection selection, Clustering found) =>
        $"In {selection.ShortName}, {Quote(found.Column.Name)} clusters the delays: patients who share one of "
        + $"its {Count(found.Clusters, "value")} are more alike than chance allows. The fit takes them as "
        + $"independent, so intervals may need to be {Number(Math.Sqrt(found.DesignEffect), 2)} times as "
        + $"wide. If the patients were sampled by it, give {Option.Cluster.With(found.Column.Name)}; if it "
        + $"is a risk factor, {Option.Covariate.With(found.Column.Name)}.";

    private sealed record Clustering(Column Column, int Clusters, double PValue, double DesignEffect);
}
