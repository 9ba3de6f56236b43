using static TbCalibrate.Wording;

namespace TbCalibrate.Inference;

/// <summary>Which profiles <see cref="FitOptions.Intervals"/> asks for.</summary>
internal sealed class IntervalChoice(IReadOnlyList<string> names)
{
    private const string All = "all";
    private const string Parameters = "parameters";
    private const string None = "none";

    private static readonly string[] Words = [All, Parameters, None];

    /// <summary>Whether it lists some quantities, and has no word for all, the parameters or none.</summary>
    public bool IsOnlyNames => !names.Intersect(Words).Any();

    /// <summary>Refuses a name that can have no interval, so that no work is done for a slip of the keys.</summary>
    /// <param name="estimated">The free parameters and the derived quantities.</param>
    /// <param name="others">The parameters that are not free.</param>
    public void Check(IReadOnlyCollection<string> estimated, IReadOnlyCollection<string> others)
    {
        if (names.Contains(None) && names.Any(name => name != None))
            throw new InputException(
                Option.Intervals,
                $"{Quote(None)} cannot go with other choices. Remove one or the other."
            );

        foreach (string name in names.Except(Words).Except(estimated))
        {
            if (others.Contains(name))
                throw new InputException(
                    Option.Intervals,
                    $"{name} is not estimated, so it has no interval. Free it first."
                );

            string remedy = Suggest(name, [.. Words, .. estimated]);
            throw new InputException(
                Option.Intervals,
                $"{Quote(name)} is no free parameter or derived quantity. {remedy}"
            );
        }
    }

    public bool Wants(ProfileTarget target)
    {
        bool isParameter = target is ParameterTarget;
        if (names.Contains(target.Name) || (isParameter && names.Contains(Parameters)))
            return true;
        return names.Contains(All) && !(isParameter && target.Scale.Parameter.IsKnot);
    }
}
