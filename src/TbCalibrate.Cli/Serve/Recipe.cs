using System.Text;

namespace TbCalibrate.Cli.Serve;

/// <summary>A report, with all that the command needs to make it again.</summary>
/// <param name="Report">The report.</param>
/// <param name="Folder">Where the command puts it.</param>
/// <param name="Command">The command line.</param>
internal sealed record Product(Report Report, string Folder, string Command)
{
    /// <summary>The file that the page wrote for the command to read, if any.</summary>
    public (string Name, string Text)? Written { get; init; }

    public IReadOnlyList<FitWarning> Warnings { get; init; } = [];

    /// <summary>Work that was stopped cannot be repeated exactly.</summary>
    public bool IsComplete { get; init; } = true;

    /// <summary>Whether it has values that plans can start from.</summary>
    public bool HasParameters { get; init; }
}

/// <summary>
/// Does what the user chose. It reads the same files by the same names as the command that it hands on, so the two
/// give the same bytes. Each method is to be run within the job's folder.
/// </summary>
internal sealed class Recipe(Choices choices)
{
    private const string ProblemName = "problem.toml";
    private const string PlanName = "plan.toml";
    private const string ParametersName = "parameters.json";
    private const string Results = "results";
    private const string ResultsOfPlans = "results/plans";

    private readonly OptionValues options = choices.Values();

    /// <summary>The problem file that the page writes for a table; otherwise null.</summary>
    private string? ProblemText =>
        choices.Source == Source.Table ? Calibration.StateProblem(choices.Model, choices.File, options) : null;

    private CalibrationProblem Problem =>
        ProblemText is { } text
            ? CalibrationProblem.FromText(text)
            : CalibrationProblem.FromFile(choices.File).With(options);

    public DataReading Read(CancellationToken cancellation) => Problem.Read(cancellation);

    public Product Run(FitOptions control)
    {
        FitOptions fitting = control.With(options);
        if (choices.Source == Source.Claims)
            return Validate(fitting);

        CalibrationProblem problem = Problem;
        Product product = problem.IsSurvey ? Survey(problem, fitting) : Fit(problem, fitting);
        return ProblemText is { } text ? product with { Written = (ProblemName, text) } : product;
    }

    public PlanMenu DescribePlans(Product? fit) => Planned(fit).DescribePlans();

    public Product Plan(Product? fit, string text, CancellationToken cancellation)
    {
        if (choices.File.Equals(PlanName, StringComparison.OrdinalIgnoreCase))
            throw new InputException($"The plans would take the place of your {PlanName}. Add it under another name.");

        Simulation simulation = Planned(fit)
            .WithScenariosText(text)
            .SimulateWith(new() { Cancellation = cancellation });
        string values = fit is null ? choices.File : $"{Results}/{ParametersName}";
        string command = Command(["simulate", values, Option.Scenarios.Flag, PlanName], ResultsOfPlans);
        return new(Report.Of(simulation), ResultsOfPlans, command) { Written = (PlanName, text) };
    }

    private static string Command(IEnumerable<string> words, string folder) =>
        string.Join(' ', words.Prepend("tbcal").Concat([Option.Out.Flag, folder]).Select(Wording.ForShell));

    private CalibrationProblem Planned(Product? fit)
    {
        if (choices.Source == Source.ParameterFile)
            return CalibrationProblem.FromFile(choices.File);
        if (fit is not { HasParameters: true })
            throw new InputException("A plan starts from a fit. Run one, or add its parameters.json.");
        return CalibrationProblem.FromText(Encoding.UTF8.GetString(fit.Report.BytesOf(ParametersName)), Results);
    }

    private Product Fit(CalibrationProblem problem, FitOptions fitting)
    {
        FitResult fit = problem.Fit(fitting);
        return new(Report.Of(fit, fitting), Results, CommandToFit())
        {
            Warnings = fit.Warnings,
            IsComplete = fit.IsComplete,
            HasParameters = fit.Converged,
        };
    }

    private Product Survey(CalibrationProblem problem, FitOptions fitting)
    {
        SurveyResult survey = problem.Survey(fitting);
        return new(Report.Of(survey, fitting), Results, CommandToFit())
        {
            Warnings = survey.Warnings,
            IsComplete = survey.IsComplete,
        };
    }

    /// <summary>Half a check would be judged as if it were whole, so to stop one abandons it.</summary>
    private Product Validate(FitOptions fitting)
    {
        FitOptions wholeOrNone = fitting with { Cancellation = fitting.Finish, Finish = CancellationToken.None };
        string command = Command(["validate", choices.File, .. Flags(options.Given)], Results);
        return new(Report.Of(Calibration.Validate(choices.File, wholeOrNone)), Results, command);
    }

    private string CommandToFit()
    {
        if (choices.Source != Source.Table)
            return Command(["fit", choices.File, .. Flags(options.Given)], Results);
        IEnumerable<Option> notInFile = options.Given.Where(each =>
            each.Scope is OptionScope.Search or OptionScope.Job
        );
        return Command(["fit", ProblemName, .. Flags(notInFile)], Results);
    }

    private IEnumerable<string> Flags(IEnumerable<Option> given) =>
        given.SelectMany(option =>
            option.Form == OptionForm.Switch
                ? [option.Flag]
                : options.Texts(option).SelectMany(text => new[] { option.Flag, text })
        );
}
