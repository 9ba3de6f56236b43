using TbCalibrate.Formulas;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// One named number of a problem: a parameter's definition, with what the user said of it.
/// It is estimated, fixed, tied to a formula or replaced by a schedule.
/// </summary>
internal sealed class ProblemParameter
{
    /// <param name="name">The full name, with the prefix of its part or group.</param>
    /// <param name="index">Its place among the inputs of the problem's graph.</param>
    /// <param name="definition">What the model or the likelihood says of it.</param>
    /// <param name="given">What the user says of it, if anything.</param>
    /// <param name="freeByDefault">Whether it is estimated when the user says nothing.</param>
    /// <param name="isFitted">Whether the problem is to be fitted, and not only simulated.</param>
    public ProblemParameter(
        string name,
        int index,
        ParameterDefinition definition,
        ParameterSpec? given,
        bool freeByDefault,
        bool isFitted
    )
    {
        Name = name;
        Index = index;
        Definition = definition;
        Given = given;
        Input = Node.Input(index);
        IsFree = given?.IsFree ?? freeByDefault;
        IsHeldByRange = freeByDefault && given is { IsFree: false, Value: null, Range: not null, Tie: null };
        Lower = Math.Max(definition.Lower, given?.Lower ?? definition.Lower);
        Upper = Math.Min(definition.Upper, given?.Upper ?? definition.Upper);
        Searched = IsFree && isFitted ? WithinLimits() : (Lower, Upper);
        Value = given?.Value ?? (IsFree && isFitted ? DefaultStart() : FixedDefault());
        Check(isFitted);
    }

    public string Name { get; }

    public int Index { get; }

    public ParameterDefinition Definition { get; private set; }

    public ParameterSpec? Given { get; }

    public Node Input { get; }

    public bool IsFree { get; private set; }

    /// <summary>The fixed value, or the start of the search.</summary>
    public double Value { get; private set; }

    public double Lower { get; }

    public double Upper { get; }

    /// <summary>The bounds of a search, which the limits of what TB can be may narrow.</summary>
    public (double Lower, double Upper) Searched { get; }

    /// <summary>Whether it belongs to a data set and not to the model.</summary>
    public bool IsOfData { get; init; }

    /// <summary>Whether a schedule stands in for its value.</summary>
    public bool IsScheduled { get; init; }

    /// <summary>Whether it would be estimated, but for a range that the user gave.</summary>
    public bool IsHeldByRange { get; }

    /// <summary>Whether outside knowledge holds it, so that a wide interval is no surprise.</summary>
    public bool HasOutsideKnowledge { get; set; }

    /// <summary>Whether the likelihood works it out by itself, so that its value here stands for nothing.</summary>
    public bool IsSolvedFor { get; private set; }

    public bool IsTied => Given?.Tie is not null;

    /// <summary>Whether it is a number that stays as it is.</summary>
    public bool IsFixed => !IsFree && !IsScheduled && !IsTied;

    /// <summary>The plausible range of an assumed value.</summary>
    public (double Low, double High)? Range => Given?.Range ?? Definition.Range;

    /// <summary>Where the value comes from, as one of <see cref="ValueSources"/>.</summary>
    public string Source
    {
        get
        {
            if (IsScheduled)
                return ValueSources.Scheduled;
            if (IsFree)
                return ValueSources.Estimated;
            if (IsTied)
                return ValueSources.Tied;
            if (Given?.Range is not null)
                return ValueSources.Assumed;
            if (Given?.Value is { } value && value != Definition.Default)
                return ValueSources.Given;
            return ValueSources.OfDefault(Definition.Source);
        }
    }

    public static void CheckValue(ParameterDefinition definition, string name, double value, Place place)
    {
        if (!(value >= definition.Lower && value <= definition.Upper))
            throw new InputException(place, $"{name} cannot be {Exact(value)}. Give a value {Allowed(definition)}.");
    }

    /// <summary>The values that a parameter may take, in words.</summary>
    public static string Allowed(ParameterDefinition definition) =>
        double.IsFinite(definition.Upper)
            ? $"from {Exact(definition.Lower)} to {Exact(definition.Upper)}"
            : $"of {Exact(definition.Lower)} or more";

    /// <summary>Takes a start, and with it a scale, from the data, unless the user gave one.</summary>
    public void Suggest(double start)
    {
        if (!IsFree || !(start > 0))
            return;

        Definition = Definition with { Typical = start };
        if (Given?.Value is null && IsInside(start))
            Value = start;
    }

    /// <summary>Takes it out of the search, at its start.</summary>
    public void Hold() => (IsFree, IsSolvedFor) = (false, true);

    /// <summary>The parameter as a search takes it.</summary>
    public Parameter ToParameter() =>
        new(Name, Value, Searched.Lower, Searched.Upper)
        {
            WithoutLimits = (Lower, Upper),
            Typical = Definition.Typical ?? UsualSize(),
            Spread = Definition.Spread ?? Range,
            HasOutsideKnowledge = HasOutsideKnowledge,
            IsKnot = Definition.IsKnot,
            WhenUnbounded = Definition.WhenUnbounded,
        };

    private double? UsualSize()
    {
        // The default of a parameter that the user brings says nothing of its size.
        if (Definition.Source == Models.Source.Given)
            return null;

        double usual = Definition.Start ?? Definition.Default;
        return usual > 0 ? usual : null;
    }

    /// <summary>A limit gives way to the user's bound on its side, and to any number of theirs beyond it.</summary>
    private (double Lower, double Upper) WithinLimits()
    {
        TbLimits limits = Definition.Limits;
        bool isLowLifted = Given?.Lower is not null || Given?.Value < limits.Low || Upper <= limits.Low;
        bool isHighLifted = Given?.Upper is not null || Given?.Value > limits.High || Lower >= limits.High;
        return (isLowLifted ? Lower : Math.Max(Lower, limits.Low), isHighLifted ? Upper : Math.Min(Upper, limits.High));
    }

    /// <summary>A number of the user's that has only a range stands in the middle of it.</summary>
    private double FixedDefault()
    {
        bool hasNoDefault = Definition.Source == Models.Source.Given;
        if (hasNoDefault && Given?.Range is var (low, high) && !(Definition.Default > low && Definition.Default < high))
            return (low + high) / 2;
        return Definition.Default;
    }

    private bool IsInside(double value) => value > Searched.Lower && value < Searched.Upper;

    /// <summary>The model's start, moved inside the bounds, where the likelihood has a slope.</summary>
    private double DefaultStart()
    {
        double start = Definition.Start ?? Definition.Default;
        if (IsInside(start))
            return start;
        if (Definition.Typical is { } typical && IsInside(typical))
            return typical;

        (double lower, double upper) = Searched;
        if (double.IsFinite(upper - lower))
            return (lower + upper) / 2;
        if (double.IsFinite(lower))
            return lower + Math.Max(Math.Abs(lower), 1) / 2;
        return upper - Math.Max(Math.Abs(upper), 1) / 2;
    }

    private void Check(bool isFitted)
    {
        Place place = Given?.Place ?? "";
        if (Given is not null)
            CheckAsWritten(Given);

        bool hasStart = IsFree && (isFitted || Given?.Value is not null);
        if (hasStart)
            ToParameter().Check(place);
        else
            CheckValue(Definition, Name, Value, place);

        if (Given?.Range is { } range)
        {
            CheckValue(Definition, Name, range.Low, place);
            CheckValue(Definition, Name, range.High, place);
        }
    }

    /// <summary>Names a fault in the user's own numbers, before the model's limits narrow the bounds.</summary>
    private void CheckAsWritten(ParameterSpec given)
    {
        double lower = given.Lower ?? double.NegativeInfinity;
        double upper = given.Upper ?? double.PositiveInfinity;
        double anyStart = Math.Max(lower, Math.Min(0, upper));
        new Parameter(Name, given.Value ?? anyStart, lower, upper).Check(given.Place);
    }
}
