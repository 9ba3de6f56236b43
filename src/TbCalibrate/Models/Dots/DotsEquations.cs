using System.Diagnostics;
using System.Runtime.CompilerServices;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Dots;

/// <summary>The classes at each age. As in the equations, I is for infectious and N for non-infectious.</summary>
internal enum TbClass
{
    Susceptible,
    Latent,
    UntreatedI,
    UntreatedN,
    FailedI,
    FailedN,
    SelfCuredI,
    SelfCuredN,
}

/// <summary>
/// One year of the <c>dots</c> model, after Dye et al. (1998), Lancet 352:1886. The equations are written out in
/// docs/reference/models/dots.md.
/// </summary>
internal static class DotsEquations
{
    public static readonly int ClassCount = Enum.GetValues<TbClass>().Length;

    /// <summary>
    /// Moves the people at each place from <paramref name="from"/> up to <paramref name="to"/> through a year, and
    /// writes the survivors at the same place of <paramref name="older"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Step<T>(
        in DotsRates<T> rates,
        AgeTable<T> now,
        AgeTable<T> older,
        ReadOnlySpan<T> survival,
        int from,
        int to
    )
        where T : struct, IArithmetic<T>
    {
        T exitI = rates.InfectiousSelfCure + rates.InfectiousDeath;
        T exitN = rates.Conversion + rates.NoninfectiousSelfCure + rates.NoninfectiousDeath;
        T found = rates.Cured + rates.Failed;
        for (int age = from; age < to; age++)
        {
            T susceptible = now[TbClass.Susceptible, age];
            T latent = now[TbClass.Latent, age];
            T untreatedI = now[TbClass.UntreatedI, age];
            T untreatedN = now[TbClass.UntreatedN, age];
            T failedI = now[TbClass.FailedI, age];
            T failedN = now[TbClass.FailedN, age];
            T selfCuredI = now[TbClass.SelfCuredI, age];
            T selfCuredN = now[TbClass.SelfCuredN, age];

            T infected = rates.Infection * susceptible;
            T cases = rates.PrimaryDisease * susceptible + rates.LateDisease * latent;
            T newI = rates.InfectiousShare * cases;
            T newN = cases - newI;
            T afterFailureI = rates.FailureRelapse * failedI;
            T afterFailureN = rates.FailureRelapse * failedN;
            T afterSelfCureI = rates.SelfCureRelapse * selfCuredI;
            T afterSelfCureN = rates.SelfCureRelapse * selfCuredN;
            T settledI = rates.Settling * selfCuredI;
            T settledN = rates.Settling * selfCuredN;

            T findableI = Findable(rates, newI, afterFailureI, afterSelfCureI);
            T findableN = rates.NoninfectiousDetection * Findable(rates, newN, afterFailureN, afterSelfCureN);

            T illI = untreatedI + newI + afterFailureI + afterSelfCureI + rates.Conversion * untreatedN;
            T illN = untreatedN + newN + afterFailureN + afterSelfCureN;
            T recovered = rates.Cured * (findableI + findableN) + (settledI + settledN);
            T alive = survival[age];
            older[TbClass.Susceptible, age] = alive * (susceptible - infected);
            older[TbClass.Latent, age] = alive * (latent + infected - cases + recovered);
            older[TbClass.UntreatedI, age] = alive * (illI - found * findableI - exitI * untreatedI);
            older[TbClass.UntreatedN, age] = alive * (illN - found * findableN - exitN * untreatedN);
            older[TbClass.FailedI, age] = alive * (failedI + rates.Failed * findableI - afterFailureI);
            older[TbClass.FailedN, age] = alive * (failedN + rates.Failed * findableN - afterFailureN);
            older[TbClass.SelfCuredI, age] =
                alive * (selfCuredI + rates.InfectiousSelfCure * untreatedI - afterSelfCureI - settledI);
            older[TbClass.SelfCuredN, age] =
                alive * (selfCuredN + rates.NoninfectiousSelfCure * untreatedN - afterSelfCureN - settledN);
        }
    }

    /// <summary>How many of a group's people an output counts in the coming year.</summary>
    public static T Count<T>(Counted counted, in DotsRates<T> rates, ClassTotals<T> people, T failureInfectiousness)
        where T : struct, IScalar<T>
    {
        T cases = rates.PrimaryDisease * people[TbClass.Susceptible] + rates.LateDisease * people[TbClass.Latent];
        T newI = rates.InfectiousShare * cases;
        T afterFailureI = rates.FailureRelapse * people[TbClass.FailedI];
        T afterFailureN = rates.FailureRelapse * people[TbClass.FailedN];
        T afterSelfCureI = rates.SelfCureRelapse * people[TbClass.SelfCuredI];
        T afterSelfCureN = rates.SelfCureRelapse * people[TbClass.SelfCuredN];
        T relapses = afterFailureI + afterFailureN + afterSelfCureI + afterSelfCureN;
        T findableI = Findable(rates, newI, afterFailureI, afterSelfCureI);
        T findableN = rates.NoninfectiousDetection * Findable(rates, cases - newI, afterFailureN, afterSelfCureN);
        T untreatedI = people[TbClass.UntreatedI];
        T untreatedN = people[TbClass.UntreatedN];

        return counted switch
        {
            Counted.Nobody => 0,
            Counted.NewCases => cases,
            Counted.NewInfectiousCases => newI,
            Counted.Relapses => relapses,
            Counted.AllCases => cases + relapses,
            Counted.PapersCases => cases + afterSelfCureI + afterSelfCureN,
            Counted.PapersInfectiousCases => newI + afterSelfCureI,
            Counted.Treatments => (rates.Cured + rates.Failed) * (findableI + findableN),
            Counted.Deaths => rates.InfectiousDeath * untreatedI + rates.NoninfectiousDeath * untreatedN,
            Counted.Untreated => untreatedI + untreatedN,
            Counted.Infectious => Infectious(people, failureInfectiousness),
            _ => throw new UnreachableException(),
        };
    }

    public static T Infectious<T>(ClassTotals<T> people, T failureInfectiousness)
        where T : struct, IScalar<T> => people[TbClass.UntreatedI] + failureInfectiousness * people[TbClass.FailedI];

    /// <summary>The cases that detection applies to, each weighted by its chance relative to a new case.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Findable<T>(in DotsRates<T> rates, T newCases, T afterFailure, T afterSelfCure)
        where T : struct, IArithmetic<T> =>
        newCases + rates.DetectionAfterFailure * afterFailure + rates.DetectionAfterSelfCure * afterSelfCure;
}
