using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using static TbCalibrate.Problems.CountrySeries;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Makes a country's data sets, but for its deaths: notifications, surveys and studies of reporting.</summary>
internal sealed class CountryObservations(CountryFigures figures, NotifiedCases cases)
{
    /// <summary>The SD of the log of a survey with no interval, which is that of a typical national survey.</summary>
    private const double UsualSurveyError = 0.15;

    /// <summary>How far a study of some places and forms of TB is assumed to stray from the whole country.</summary>
    private const double StudyError = 0.05;

    /// <summary>
    /// Small enough to set the level, and no smaller, or the search would crawl along a narrow valley.
    /// </summary>
    private const double AnchorError = 0.01;

    /// <summary>No country surveys itself in so many years in a row, so such figures come from a model.</summary>
    private const int MostSurveysInARow = 5;

    /// <summary>As multiples of notifications. Beyond these, a figure is likely to be in another unit.</summary>
    private static readonly (double Least, double Most) LikelyPrevalence = (0.2, 30);

    /// <summary>Beyond these, TB would last under a week, or under one case in a hundred would be found.</summary>
    private static readonly (double Least, double Most) PossiblePrevalence = (0.02, 300);

    public CountrySeries Notified(DataSpec data)
    {
        LikelihoodKind usual = cases.AreCounts ? LikelihoodKind.NegativeBinomial : LikelihoodKind.Lognormal;
        Series series = NewSeries(cases.Years, cases.Observed);
        SeriesLikelihood likelihood = SeriesLikelihoods.Create(data, usual, series, cases.AreCounts);
        string unit = cases.AreCounts ? "cases" : "notifications per 100,000";
        double size = likelihood.Kind.IsOnLogScale ? 1 : cases.Observed.Average();
        Observations notified = Observe(Notifications, likelihood, unit, cases.Source) with
        {
            Scale = [.. cases.Years.Select(cases.ScaleOf)],
            AssumedNoise = new()
            {
                [NoiseParameter.Dispersion.Name] = Math.Round(Math.Pow(cases.Scatter, -2)),
                [NoiseParameter.Sigma.Name] = cases.Scatter * size,
            },
        };
        return new(Notifications, Measured.Notifications, notified);
    }

    public CountrySeries? Surveys()
    {
        LeaveOutImpossibleSurveys();
        SortedDictionary<int, double> surveys = figures[Indicator.Prevalence];
        if (surveys.Count == 0)
            return null;

        CountrySource source = figures.SourceOf(Indicator.Prevalence)!;
        double[] errors = [.. surveys.Keys.Select(year => SurveyError(year, source))];
        Series series = NewSeries([.. surveys.Keys], [.. surveys.Values]) with { Errors = errors };
        bool areEstimates = surveys.Keys.Count(year => surveys.ContainsKey(year + 1)) >= MostSurveysInARow;
        var likelihood = new GaussianLikelihood(series, logs: true, areEstimates ? NoiseParameter.SharedError : null);

        Observations prevalence = Observe(Prevalence, likelihood, "prevalence per 100,000", source);
        if (areEstimates)
            prevalence.Warnings.Add(PrevalenceIsModelled());
        cases.DoubtSize(figures, Indicator.Prevalence, surveys.Values.Average(), LikelyPrevalence);
        return new(Prevalence, areEstimates ? Measured.EstimatedPrevalence : Measured.Surveys, prevalence);
    }

    /// <summary>Inventory studies, which count the diagnosed cases that were not notified.</summary>
    public CountrySeries? Inventories() =>
        Studies("inventory", Indicator.Unreported, "treatments_reported", "share of treatments reported");

    /// <summary>Capture-recapture studies, which estimate all the cases that were not notified.</summary>
    public CountrySeries? Recaptures() => Studies("recapture", Indicator.Missed, "found_share", "share of cases found");

    /// <summary>The latest estimate of incidence that is no later than the notifications.</summary>
    public CountrySeries Anchor(Entry setting)
    {
        SortedDictionary<int, double> estimates = figures[Indicator.Incidence];
        if (estimates.Keys.Where(year => year <= cases.Years[^1] && estimates[year] > 0).ToList() is not [.., int last])
        {
            throw setting.Error(
                "there is no estimate of incidence to anchor to. Give WHO's burden estimates, or a column "
                    + "\"incidence\"."
            );
        }

        Series series = NewSeries([last], [estimates[last]]) with { Errors = [AnchorError] };
        CountrySource source = figures.SourceOf(Indicator.Incidence)!;
        Observations anchor = Observe(
            "incidence",
            new GaussianLikelihood(series, logs: true),
            "cases per 100,000",
            source
        );
        return new("anchor", Measured.Anchor, anchor with { IsTimeSeries = false });
    }

    private static FitWarning PrevalenceIsModelled() =>
        new(
            FitWarning.ModelledData,
            $"There is a prevalence for year after year, so these are taken for a model's estimates, whose errors "
                + $"the years share. Keep only the years of surveys, or give {Option.Set.With("surveys=no")}."
        );

    private CountrySeries? Studies(string name, Indicator lost, string output, string unit)
    {
        figures.LeaveOut(lost, figures[lost].Keys.Where(year => figures[lost][year] == 1), "all of the cases");
        int[] years = [.. figures[lost].Keys];
        if (years.Length == 0)
            return null;

        Series series = NewSeries(years, [.. years.Select(year => 1 - figures[lost][year])]) with
        {
            Errors = [.. years.Select(year => figures.LogError(lost, year, ofRest: true) ?? StudyError)],
            HasFurtherError = true,
        };
        Observations studies = Observe(
            output,
            new GaussianLikelihood(series, logs: true),
            unit,
            figures.SourceOf(lost)!
        );
        studies.AssumedNoise[NoiseParameter.LogSigma.Name] = StudyError;
        return new(name, Measured.Reporting, studies);
    }

    private void LeaveOutImpossibleSurveys()
    {
        bool IsImpossible(int year)
        {
            double ratio = figures[Indicator.Prevalence][year] / cases.Rates.Average();
            return ratio < PossiblePrevalence.Least || ratio > PossiblePrevalence.Most;
        }

        figures.LeaveOut(
            Indicator.Prevalence,
            figures[Indicator.Prevalence].Keys.Where(IsImpossible),
            $"impossible per 100,000 where {Number(cases.Rates.Average(), 3)} are notified. Give another base as "
                + $"in {Option.Unit.Like("prevalence=percent")}"
        );
    }

    private double SurveyError(int year, CountrySource source)
    {
        if (figures.LogError(Indicator.Prevalence, year) is { } stated)
            return stated;

        source.Reading.Note(
            $"A survey with no interval was given an assumed error of {Percent(UsualSurveyError)}. "
                + "Add the columns prevalence_low and prevalence_high."
        );
        return UsualSurveyError;
    }
}
