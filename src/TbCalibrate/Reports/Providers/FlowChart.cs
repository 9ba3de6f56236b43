using TbCalibrate.Likelihoods;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>
/// Where patients were seen to go. Each visit is a column of bars, one for each type of provider and one for those
/// already diagnosed, and ribbons join each column to the next. Heights are shares of all patients.
/// </summary>
internal sealed class FlowChart
{
    private const int MostVisits = 5;
    private const double HalfBar = 0.07;
    private const int StepsInRibbon = 16;
    private const double PixelsForAll = 160;
    private const int HeightOfAxis = 60;

    /// <summary>Room between the rows, which keeps their names apart.</summary>
    private const double Gap = 0.09;

    private readonly string[] names;
    private readonly int visits;

    /// <summary>The shares of patients by visit, by the row that they are in, and by their row at the next.</summary>
    private readonly double[,,] flows;

    /// <summary>Where the middle of each row lies, from the top.</summary>
    private readonly double[] middles;
    private readonly double height;

    public FlowChart(JourneysLikelihood seen)
    {
        names = [.. seen.Tally.Types.Select(type => ProviderNames.InWords(type.Name)), "already diagnosed"];
        visits = Math.Clamp(seen.Tally.LongestJourney, 2, MostVisits);
        flows = new double[visits, names.Length, names.Length];

        Journey[] whole = Array.FindAll(seen.Journeys, journey => journey.Visits.All(visit => visit.Type is not null));
        double patients = whole.Sum(journey => journey.Size);
        foreach (Journey journey in whole)
        {
            int RowAt(int visit) => visit < journey.Visits.Length ? journey.Visits[visit].Type!.Value : Diagnosed;
            for (int visit = 0; visit < visits; visit++)
                flows[visit, RowAt(visit), RowAt(visit + 1)] += journey.Size / patients;
        }

        middles = new double[names.Length];
        for (int row = 0; row < names.Length; row++)
        {
            double tallest = Enumerable.Range(0, visits).Max(visit => Share(visit, row));
            middles[row] = height + (tallest + Gap) / 2;
            height += tallest + Gap;
        }
    }

    private int Diagnosed => names.Length - 1;

    public Chart Draw()
    {
        string Heading(int visit) => $"{Exact(visit + 1)}: {Percent(1 - Share(visit, Diagnosed), 2)}";

        var along = Axes.Named(
            "Visit, and the patients who made it",
            [.. Enumerable.Range(0, visits).Select(Heading)],
            false
        );
        (along.Minimum, along.Maximum) = (-HalfBar, visits - 1 + 3 * HalfBar);
        var chart = new Chart(
            along,
            Axes.Marked([.. middles.Zip(names)], height),
            width: 560,
            height: (int)(PixelsForAll * height) + HeightOfAxis
        );
        for (int visit = 0; visit + 1 < visits; visit++)
            AddRibbons(chart, visit);
        for (int row = 0; row < names.Length; row++)
            chart.Bars(Enumerable.Range(0, visits).Select(visit => Bar(visit, row)), ColourOf(row));
        return chart;
    }

    private (double, double, double, double) Bar(int visit, int row) =>
        Share(visit, row) > 0
            ? (visit - HalfBar, Top(visit, row), visit + HalfBar, Top(visit, row) + Share(visit, row))
            : (double.NaN, 0, 0, 0);

    private void AddRibbons(Chart chart, int visit)
    {
        double[] arrivals = [.. names.Select((_, row) => Top(visit + 1, row))];
        for (int from = 0; from < names.Length; from++)
        {
            double departure = Top(visit, from);
            for (int to = 0; to < names.Length; to++)
            {
                double share = flows[visit, from, to];
                if (share > 0)
                    chart.Band(Ribbon(visit, departure, arrivals[to], share), ColourOf(from));
                departure += share;
                arrivals[to] += share;
            }
        }
    }

    private static IEnumerable<(double X, double Low, double High)> Ribbon(
        int visit,
        double from,
        double to,
        double share
    )
    {
        for (int step = 0; step <= StepsInRibbon; step++)
        {
            double done = (double)step / StepsInRibbon;
            double top = from + (to - from) * done * done * (3 - 2 * done);
            yield return (visit + HalfBar + done * (1 - 2 * HalfBar), top, top + share);
        }
    }

    private double Share(int visit, int row) => Enumerable.Range(0, names.Length).Sum(to => flows[visit, row, to]);

    private double Top(int visit, int row) => middles[row] - Share(visit, row) / 2;

    private int ColourOf(int row) => row == Diagnosed ? Chart.Grey : row;
}
