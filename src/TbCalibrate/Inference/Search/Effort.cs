namespace TbCalibrate.Inference;

/// <summary>How much work one evaluation of an objective is. It follows from the problem, never from a clock.</summary>
internal enum Workload
{
    /// <summary>A formula over a small table.</summary>
    Light,

    /// <summary>A few differential equations, or a long table.</summary>
    Moderate,

    /// <summary>Many equations or many parameters.</summary>
    Heavy,
}

/// <summary>How much may be spent on things that most fits turn out not to need.</summary>
internal sealed record Effort
{
    private static readonly Effort Light = new()
    {
        EvaluationsForStarts = 5000,
        MostRivalsProfiled = 12,
        SimplexEvaluations = 300,
        ExchangeTrials = 200,
        EvaluationsForWalk = 100_000,
        CarefulStep = 0.4,
        LooksPastHopeless = true,
        ChecksEveryPoint = true,
        LooksAlongEveryParameter = true,
        EndTolerance = 1e-5,
        LastRise = 1e-3,
    };

    private static readonly Effort Moderate = Light with
    {
        EvaluationsForStarts = 1200,
        MostRivalsProfiled = 4,
        SimplexEvaluations = 100,
        EvaluationsForWalk = 20_000,
        CarefulStep = 1,
        LastRise = 5e-3,
        ChecksEveryPoint = false,
    };

    private static readonly Effort Heavy = Moderate with
    {
        EvaluationsForStarts = 10_000,
        MostRivalsProfiled = 2,
        SimplexEvaluations = 0,
        ExchangeTrials = 20,
        EvaluationsForWalk = 2000,
        CarefulStep = 2,
        LooksPastHopeless = false,
        IsSparing = true,
    };

    private static readonly Effort Costly = Heavy with
    {
        ExchangeTrials = 0,
        EndTolerance = 1e-4,
        LastRise = 0.02,
        HasCostlySlopes = true,
    };

    /// <summary>While searches keep finding new optima, more begin until this many evaluations are spent.</summary>
    public int EvaluationsForStarts { get; private init; }

    /// <summary>An end that takes more evaluations than this has failed.</summary>
    public int EvaluationsForWalk { get; private init; }

    /// <summary>The most rival optima from which every profile is walked again.</summary>
    public int MostRivalsProfiled { get; private init; }

    /// <summary>The evaluations, for each vertex, of a simplex that takes over from a stalled search.</summary>
    public int SimplexEvaluations { get; private init; }

    /// <summary>The most exchanges of values to try in <see cref="Relabelling"/>.</summary>
    public int ExchangeTrials { get; private init; }

    /// <summary>The longest step of a profile, on the search scale, where there could be a gap to step over.</summary>
    public double CarefulStep { get; private init; }

    /// <summary>Whether a look beyond an end goes on where the profile is far too low, and still falling.</summary>
    public bool LooksPastHopeless { get; private init; }

    /// <summary>Whether each interval is checked against every point of the other profiles, or their ends.</summary>
    public bool ChecksEveryPoint { get; private init; }

    /// <summary>Whether to leave hopeless starts early, and to spare all work that is seldom needed.</summary>
    public bool IsSparing { get; private init; }

    /// <summary>Whether other branches are also looked for along parameters whose intervals are not wanted.</summary>
    public bool LooksAlongEveryParameter { get; private init; }

    /// <summary>The gain in log-likelihood that a refit next to an end may leave.</summary>
    public double EndTolerance { get; private init; }

    /// <summary>The longest last step to an end, in standard errors, that needs no refit.</summary>
    public double LastRise { get; private init; }

    /// <summary>Whether to run the model for values alone wherever that can spare a run for its slopes.</summary>
    public bool HasCostlySlopes { get; private init; }

    public static Effort For(IObjective objective, FitOptions options) =>
        objective.Workload switch
        {
            Workload.Light => Light,
            Workload.Moderate => Moderate with { LooksPastHopeless = options.Starts > 1 },
            _ when objective.HasCostlySlopes => Costly with { LooksAlongEveryParameter = options.Starts > 1 },
            _ => Heavy,
        };
}
