using static TbCalibrate.Input.OptionForm;

namespace TbCalibrate.Input;

// Each option's description is its documentation, and its name is its flag's.
#pragma warning disable CS1591, CA1720
public sealed partial class Option
{
    private static readonly List<Option> Declared = [];

    public static Option Where { get; } =
        Declare(
            OptionScope.Data,
            Choices,
            "COLUMN=VALUE",
            "Keep only these rows: sex=male, age<=40, hiv!=unknown, or provider=Pvt* for all that begin so.",
            library: "DataOptions.Where"
        );

    public static Option Recode { get; } =
        Declare(
            OptionScope.Data,
            Choices,
            "COLUMN=OLD:NEW,...",
            "Rename or merge a column's values: sex=M:male,F:female or provider=Pvt*:private,*:public.",
            library: "DataOptions.Recode"
        );

    public static Option Cut { get; } =
        Declare(
            OptionScope.Data,
            Choices,
            "COLUMN=LIMIT,...",
            "Cut numbers into bands: age=15,40 gives up to 15, 16-40 and over 40.",
            library: "DataOptions.Cut"
        );

    public static Option Years { get; } =
        Declare(
            OptionScope.Data,
            Span,
            "A-B",
            "The years to fit or, for simulate, to run.",
            library: "DataOptions.Years"
        );

    public static Option SkipYears { get; } =
        Declare(OptionScope.Data, CommaList, "YEAR", "A year to leave out.", library: "DataOptions.SkipYears");

    public static Option Column { get; } =
        Declare(
            OptionScope.Data,
            Table,
            "ROLE=HEADER",
            "The column for a role. A+B adds columns, and A|B takes the first that has a value.",
            key: "columns",
            library: "DataOptions.Columns"
        );

    public static Option Unit { get; } =
        Declare(
            OptionScope.Data,
            Table,
            "ROLE=UNIT",
            "What a column is in: population=thousands, rate=per-person, delay=hours.",
            key: "units",
            library: "DataOptions.Units"
        );

    public static Option Reference { get; } =
        Declare(
            OptionScope.Data,
            Table,
            "COLUMN=LEVEL",
            "The level that a covariate's others are compared with.",
            library: "DataOptions.Reference"
        );

    public static Option Ages { get; } =
        Declare(
            OptionScope.Data,
            CommaList,
            "BAND",
            "An age band to read, such as 15-24, or all.",
            library: "DataOptions.Ages"
        );

    public static Option Likelihood { get; } =
        Declare(
            OptionScope.Data,
            Word,
            "NAME",
            "poisson, negative-binomial, binomial, normal, lognormal or lognormal-ar1.",
            library: "DataOptions.Likelihood"
        );

    public static Option Observes { get; } =
        Declare(
            OptionScope.Data,
            Word,
            "OUTPUT",
            "The model's output that the data measure, such as mortality.",
            library: "DataOptions.Observes"
        );

    public static Option Sheet { get; } =
        Declare(OptionScope.Data, Word, "NAME", "The sheet of a workbook.", library: "DataOptions.Sheet");

    public static Option Decimal { get; } =
        Declare(
            OptionScope.Data,
            Word,
            "point|comma",
            "The decimal mark, where the file leaves it in doubt.",
            library: "DataOptions.DecimalMark"
        );

    public static Option Dates { get; } =
        Declare(
            OptionScope.Data,
            Word,
            "dmy|mdy",
            "The order of day and month, where the file leaves it in doubt.",
            library: "DataOptions.Dates"
        );

    public static Option Encoding { get; } =
        Declare(
            OptionScope.Data,
            Word,
            "NAME",
            "The code page of a text file that is not Unicode.",
            library: "DataOptions.Encoding"
        );

    public static Option Sum { get; } =
        Declare(
            OptionScope.Data,
            Word,
            "all|counts",
            "Add up repeated rows: their populations too, or their counts only.",
            library: "DataOptions.Sum"
        );

    public static Option StudyEnd { get; } =
        Declare(
            OptionScope.Data,
            Word,
            "DATE",
            "The last day on which a diagnosis could be recorded, such as 2024-06-28.",
            library: "DataOptions.StudyEnd"
        );

    public static Option Visits { get; } =
        Declare(
            OptionScope.Data,
            Word,
            "PROVIDER,DATE",
            "The columns of each visit, with {n} for its number: visit_{n}_provider,visit_{n}_date."
        );

    public static Option Population { get; } =
        Declare(
            OptionScope.Data,
            Number,
            "FILE|NUMBER",
            "The population behind yearly counts, where the table has none.",
            library: "DataOptions.Population"
        );

    public static Option DesignEffect { get; } =
        Declare(
            OptionScope.Data,
            Number,
            "NUMBER",
            "The factor by which the survey's design inflates variances.",
            library: "DataOptions.DesignEffect"
        );

    public static Option Missing { get; } =
        Declare(
            OptionScope.Data,
            List,
            "TEXT",
            "A code that stands for no value: 999 in any column, or hiv=9 in one.",
            library: "DataOptions.Missing"
        );

    public static Option Zero { get; } =
        Declare(OptionScope.Data, List, "TEXT", "A mark that stands for 0, such as -.", library: "DataOptions.Zero");

    public static Option Covariate { get; } =
        Declare(
            OptionScope.Data,
            List,
            "COLUMN",
            "A risk factor of the delay: a column, or a term such as a:b, a*b, log(x) or factor(x).",
            key: "covariates",
            library: "DataOptions.Covariates"
        );

    public static Option Cluster { get; } =
        Declare(
            OptionScope.Data,
            Word,
            "COLUMN",
            "Patients who share a value, such as a clinic, are not independent.",
            library: "DataOptions.Cluster"
        );

    public static Option LongDelay { get; } =
        Declare(
            OptionScope.Data,
            Number,
            "DAYS",
            "Add the odds ratios of a delay longer than this.",
            library: "DataOptions.LongDelay"
        );

    public static Option Heaping { get; } =
        Declare(OptionScope.Data, Word, "auto|none", "Whether to allow for delays that pile up on weeks or months.");

    public static Option SkipBadRows { get; } =
        Declare(
            OptionScope.Data,
            Switch,
            "",
            "Go on without rows that cannot be read, and name each.",
            library: "DataOptions.SkipBadRows"
        );

    public static Option Fix { get; } =
        Declare(
            OptionScope.Problem,
            Table,
            "NAME=VALUE",
            "Hold a parameter at a value.",
            library: "CalibrationProblem.Fix"
        );

    public static Option Free { get; } =
        Declare(OptionScope.Problem, CommaList, "NAME", "Estimate a parameter.", library: "CalibrationProblem.Free");

    public static Option Set { get; } =
        Declare(
            OptionScope.Problem,
            Table,
            "NAME=VALUE",
            "A model setting, such as form=logistic or start=1950.",
            library: "CalibrationProblem.Set"
        );

    public static Option Range { get; } =
        Declare(
            OptionScope.Problem,
            Table,
            "NAME=LOW,HIGH",
            "The plausible range of an assumed value. The parameter is held, unless you or your file free it.",
            library: "CalibrationProblem.Range"
        );

    public static Option Known { get; } =
        Declare(
            OptionScope.Problem,
            Choices,
            "NAME=ESTIMATE,LOW,HIGH",
            "Outside knowledge of a quantity: an estimate with its 95% interval.",
            library: "CalibrationProblem.Known"
        );

    public static Option Group { get; } =
        Declare(
            OptionScope.Problem,
            Word,
            "COLUMN",
            "Fit the groups in a column together, sharing all parameters but those that differ.",
            library: "CalibrationProblem.Group"
        );

    public static Option Differ { get; } =
        Declare(
            OptionScope.Problem,
            List,
            "NAME",
            "A parameter that differs between the groups.",
            library: "the differing parameters"
        );

    public static Option Pool { get; } =
        Declare(
            OptionScope.Problem,
            Switch,
            "",
            "Take the groups' differing values to come from one distribution.",
            library: "CalibrationProblem.Pool"
        );

    public static Option Optimizer { get; } =
        Declare(
            OptionScope.Search,
            Word,
            "auto|bfgs|nelder-mead",
            "The method of search. Default auto.",
            library: "FitOptions.Optimizer"
        );

    public static Option Starts { get; } =
        Declare(OptionScope.Search, Number, "N", "The number of searches. Default 12.", library: "FitOptions.Starts");

    public static Option Seed { get; } =
        Declare(
            OptionScope.Search,
            Number,
            "N",
            "The seed of every random draw. Default 1.",
            library: "FitOptions.Seed"
        );

    public static Option Threads { get; } =
        Declare(
            OptionScope.Search,
            Number,
            "N",
            "The most threads to use. Results do not depend on it.",
            library: "FitOptions.Threads"
        );

    public static Option Level { get; } =
        Declare(OptionScope.Search, Number, "0.95", "The confidence level.", library: "FitOptions.Level");

    public static Option Intervals { get; } =
        Declare(
            OptionScope.Job,
            CommaList,
            "all|parameters|none|NAME",
            "What to find profile intervals for. Default all.",
            library: "FitOptions.Intervals"
        );

    public static Option TimeLimit { get; } =
        Declare(
            OptionScope.Job,
            Number,
            "SECONDS",
            "Stop then, and write what is known.",
            library: "FitOptions.TimeLimit"
        );

    public static Option Bootstrap { get; } =
        Declare(
            OptionScope.Job,
            Number,
            "N",
            "Add parametric bootstrap intervals from N replicates.",
            library: "FitOptions.Bootstrap"
        );

    public static Option Calibrate { get; } =
        Declare(
            OptionScope.Job,
            Number,
            "N",
            "Add intervals whose threshold is set by N simulations at each end; 199 is usual.",
            library: "FitOptions.Calibrate"
        );

    public static Option Holdout { get; } =
        Declare(
            OptionScope.Job,
            Number,
            "N",
            "Refit without the last N years, and score the forecast.",
            library: "FitOptions.Holdout"
        );

    public static Option By { get; } =
        Declare(OptionScope.Job, Word, "COLUMN", "The column whose values are the groups.", library: "column");

    public static Option Shard { get; } =
        Declare(
            OptionScope.Job,
            Word,
            "I/N",
            "Do only part I of N, counted from 1; tbcal merge joins the parts.",
            library: "a shard"
        );

    public static Option Replicates { get; } =
        Declare(
            OptionScope.Job,
            Number,
            "N",
            "The number of simulated data sets. Default 1000.",
            library: "replicates"
        );

    public static Option Truth { get; } =
        Declare(
            OptionScope.Job,
            Word,
            "FIT.json",
            "Simulate from another fit of the same data, and not from this one.",
            library: "truthFile"
        );

    public static Option Output { get; } =
        Declare(
            OptionScope.Job,
            Word,
            "NAME",
            "An output, a derived quantity or a formula in them.",
            library: "output"
        );

    public static Option Samples { get; } =
        Declare(
            OptionScope.Job,
            Number,
            "N",
            "Latin hypercube samples. Default 1000; 0 for one-way ranges only.",
            library: "samples"
        );

    public static Option FromBaseline { get; } =
        Declare(
            OptionScope.Job,
            Switch,
            "",
            "Start each varied run from the baseline's steady state, and not from its own.",
            library: "fromBaseline"
        );

    public static Option Scenarios { get; } =
        Declare(
            OptionScope.Job,
            Word,
            "PLAN.toml",
            "Take the scenarios, derived quantities, economics and fixed values of this file.",
            library: "CalibrationProblem.WithScenarios"
        );

    public static Option Draws { get; } =
        Declare(
            OptionScope.Job,
            Number,
            "N",
            "The number of draws. Default 400 or 1000, by the model; 0 for no intervals.",
            library: "DrawOptions.Draws"
        );

    public static Option Scenario { get; } =
        Declare(OptionScope.Job, Word, "NAME", "The scenario that is to meet the target.", library: "scenario");

    public static Option Vary { get; } =
        Declare(OptionScope.Job, Word, "NAME", "The parameter whose value is sought.", library: "vary");

    public static Option Target { get; } =
        Declare(
            OptionScope.Job,
            Word,
            "FORMULA=VALUE",
            "What to reach, or a milestone such as end_tb_deaths_2035.",
            library: "target"
        );

    public static Option Budget { get; } =
        Declare(
            OptionScope.Job,
            Number,
            "AMOUNT",
            "Find the mix of the scenarios that averts most DALYs for this further cost.",
            library: "budget"
        );

    public static Option Format { get; } =
        Declare(OptionScope.Job, Word, "csv|petab|draws", "The form of the table. Default csv.", library: "format");

    public static Option Out { get; } =
        Declare(OptionScope.Job, Word, "DIR", "Where results go. Default results/NAME.", library: "folder");

    public static Option Verbose { get; } =
        Declare(
            OptionScope.Job,
            Switch,
            "",
            "Also print how each table was read, the fixed values, and every warning in full.",
            library: "Report.FullSynopsis"
        );

    public static Option Port { get; } =
        Declare(OptionScope.Job, Number, "N", "The port to listen on. Default any that is free.");

    public static Option NoBrowser { get; } =
        Declare(OptionScope.Job, Switch, "", "Print the page's address, and do not open it.");

    public static Option Json { get; } =
        Declare(OptionScope.Job, Switch, "", "Print the result as JSON, alone on standard output.");
}
