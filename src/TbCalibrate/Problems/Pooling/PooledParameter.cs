using TbCalibrate.Models;
using TbCalibrate.Numerics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>
/// A parameter whose values in the groups come from one distribution. On its scale, a group's value is
/// centre + spread · z, where the group's deviate z is standard normal. A spread of 0 needs no special case.
/// </summary>
internal sealed record PooledParameter(ProblemParameter Centre, ProblemParameter Spread, PoolingScale Scale)
{
    public const string SpreadSuffix = "_spread";

    /// <summary>The start of the spread and the range of further starts, in units of the scale.</summary>
    private const double UsualSpread = 0.3;
    private const double SmallSpread = 0.1;
    private const double LargeSpread = 1.5;

    /// <summary>On the log or logit scale, groups that spread further than this have nothing in common.</summary>
    private const double LargestSpread = 10;

    /// <summary>Finds the parameter that a subproblem's groups differ in, and declares its spread.</summary>
    public static PooledParameter Declare(string name, Subproblem whole, ParameterTable table)
    {
        Place place = whole.Spec.Groups!.Place;
        ProblemParameter centre = Find(name, whole, table);
        if (centre.IsTied || centre.IsScheduled)
            throw NotANumber(name, place);
        if (!centre.IsFree && centre.Given is null)
            throw GroupContrasts.IsFixed(name, whole.Spec.Groups);
        return WithSpread(centre, table, isFree: true);
    }

    public static PooledParameter WithSpread(ProblemParameter centre, ParameterTable table, bool isFree)
    {
        PoolingScale scale = PoolingScale.For(centre);
        ParameterDefinition definition = SpreadOf(centre.Definition, scale);
        return new(centre, table.Declare([centre.Name + SpreadSuffix], definition, isFree), scale);
    }

    /// <summary>A group's value, given those of all the problem's parameters.</summary>
    public T ValueAt<T>(ReadOnlySpan<T> parameters, T deviate)
        where T : struct, IScalar<T> => Scale.Shift(parameters[Centre.Index], parameters[Spread.Index] * deviate);

    /// <summary>A data set's parameter answers to its short name too, if only one has that name.</summary>
    private static ProblemParameter Find(string name, Subproblem whole, ParameterTable table)
    {
        if (table.Parameters.TryGetValue(whole.Prefix + name, out ProblemParameter? named))
            return named;

        ProblemParameter[] own =
        [
            .. table.Parameters.Values.Where(each => each.Name.StartsWith(whole.Prefix, StringComparison.Ordinal)),
        ];
        ProblemParameter[] ofData = Array.FindAll(own, each => each.IsOfData && each.Definition.Name == name);
        if (ofData.Length == 1)
            return ofData[0];

        IEnumerable<string> choices = (ofData.Length > 0 ? ofData : own).Select(each =>
            each.Name[whole.Prefix.Length..]
        );
        throw new InputException(
            whole.Spec.Groups!.Place,
            $"{Quote(name)} is not a parameter that can differ by group. {Suggest(name, choices)}"
        );
    }

    private static ParameterDefinition SpreadOf(ParameterDefinition centre, PoolingScale scale)
    {
        string unit = scale is PoolingScale.Natural ? centre.Unit : $"{scale.Name} scale";
        string meaning = $"Standard deviation of {centre.Name} between groups, on the {scale.Name} scale";
        return new(centre.Name + SpreadSuffix, "", unit, UsualSpread * scale.Unit, Source.Neutral, meaning)
        {
            Role = EstimateRole.Spread,
            Label = $"{centre.Label}: spread between groups",
            Upper = scale is PoolingScale.Natural ? double.PositiveInfinity : LargestSpread,
            Spread = (SmallSpread * scale.Unit, LargeSpread * scale.Unit),
        };
    }

    private static InputException NotANumber(string name, Place place) =>
        new(place, $"{name} follows a formula or a schedule, so it cannot be pooled. Pool a parameter that it uses.");
}
