using TbCalibrate.Problems;
using TbCalibrate.Reports;

namespace TbCalibrate;

// A whole patient survey.
public sealed partial class CalibrationProblem
{
    /// <summary>Whether it states a survey, which <see cref="Survey"/> runs and <see cref="Fit"/> cannot.</summary>
    public bool IsSurvey => spec.IsSurvey;

    /// <summary>A survey, from a table of patients or from a TOML problem file whose model is "survey".</summary>
    /// <param name="path">The path of the file.</param>
    /// <param name="options">How to read the table; null for the defaults.</param>
    public static CalibrationProblem FromSurvey(string path, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (Path.GetExtension(path).Equals(".toml", StringComparison.OrdinalIgnoreCase))
            return FromFile(path, options);
        return new CalibrationProblem(new(ProblemFile.DelayModel, "") { IsSurvey = true }).WithDataFile(path, options);
    }

    /// <summary>
    /// Describes the patients, and fits each delay that their table gives. The problem is a survey, or the model
    /// "delay" with one table, whose roles are then onset, first_visit, diagnosis and treatment.
    /// </summary>
    /// <param name="options">How to search; null for the defaults.</param>
    public SurveyResult Survey(FitOptions? options = null) => Studies.Survey.Run(spec, options ?? new());
}

public sealed partial class Report
{
    /// <summary>
    /// The files survey.html and survey.json, the tables as tables.docx and tables.xlsx, the figures as PNG, and a
    /// folder for each fit.
    /// </summary>
    /// <param name="survey">The survey.</param>
    /// <param name="options">The threads to draw on, and where to tell of progress; null for the defaults.</param>
    public static Report Of(SurveyResult survey, FitOptions? options)
    {
        ArgumentNullException.ThrowIfNull(survey);
        FitOptions drawing = (options ?? new()) with { Finish = CancellationToken.None, TimeLimit = null };
        var report = new SurveyReport(survey);
        return new(SurveyReport.Name, report.Files(drawing), report.Summarise)
        {
            Destination = folder => SurveyReport.FolderFor(survey, folder),
            MakeFrames = () => FitFrames.Of(survey),
            Remedies = [.. survey.Delays.Values.SelectMany(FitFrames.Remedies)],
        };
    }

    /// <inheritdoc cref="Of(SurveyResult, FitOptions?)"/>
    public static Report Of(SurveyResult survey) => Of(survey, options: null);

    /// <summary>Writes the files of a survey.</summary>
    /// <returns>The path of the page.</returns>
    public static string Write(SurveyResult survey, string folder) => Of(survey).WriteTo(folder);
}
