namespace TbCalibrate.Likelihoods;

/// <summary>One ratio: for each unit of a number, or for one level of a text against the reference.</summary>
/// <param name="Name">What its parameters' names begin with, such as <c>age</c> or <c>sex.male</c>.</param>
/// <param name="Level">Null for a number.</param>
/// <param name="Span">The greatest of its values less the least.</param>
internal sealed record CovariateTerm(string Name, string? Level, double Span)
{
    /// <summary>The name of its ratio of delay.</summary>
    public string Parameter => $"{Name}.ratio";

    /// <summary>The name of its odds ratio of a long delay.</summary>
    public string OddsRatio => $"{Name}.odds_ratio";

    /// <summary>Searches start where the term changes the outcome by a factor of at most e from end to end.</summary>
    public (double Low, double High) Starts
    {
        get
        {
            double reach = Math.Exp(Math.Min(1 / Span, 10));
            return (1 / reach, reach);
        }
    }
}

/// <summary>A column that stretches the delay, or a product of columns.</summary>
/// <param name="Column">Its header, or the term as R writes it, such as <c>log(income)</c> or <c>sex:hiv</c>.</param>
/// <param name="Reference">The level, or the number, at which the model's own parameters hold.</param>
/// <param name="Terms">One for a number, or one for each level but the reference.</param>
internal sealed record Covariate(string Column, string Reference, IReadOnlyList<CovariateTerm> Terms)
{
    public const string PlainUnit = "unit";

    /// <summary>What a number's ratio is for one of.</summary>
    public string Unit { get; init; } = PlainUnit;

    public bool IsInteraction { get; init; }

    public bool IsNumeric => Terms[0].Level is null;

    /// <summary>Whether it sorts the patients into levels, of which one is the reference.</summary>
    public bool HasLevels => !IsNumeric && !IsInteraction;

    /// <summary>What a term's ratio compares, in words that follow "ratio of delay".</summary>
    public string Comparison(CovariateTerm term)
    {
        if (IsInteraction)
            return $"for the interaction {Column} {term.Level}".TrimEnd();
        return IsNumeric ? $"for each {Unit} of {Column}" : $"for {Column} {term.Level} against {Reference}";
    }

    public NoiseParameter Parameter(CovariateTerm term) =>
        new(term.Parameter, Meaning(term), Default: 1)
        {
            Role = EstimateRole.Ratio,
            Label = $"Ratio of delay {Comparison(term)}",
            Spread = term.Starts,
        };

    private string Meaning(CovariateTerm term)
    {
        if (IsInteraction)
            return $"Further factor on the delay {Comparison(term)}";
        return IsNumeric
            ? $"Factor on the delay for each {Unit} of {Column} above {Reference}"
            : $"Factor on the delay where {Column} is {term.Level}, against {Reference}";
    }
}
