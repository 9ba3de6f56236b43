using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Models.Dots;

/// <summary>The people who share a set of rates. Children have no HIV.</summary>
internal enum RiskGroup
{
    Children,
    Adults,
    EarlyHiv,
    LateHiv,
}

/// <summary>The share of a class that leaves it by each way in a year, for one group and risk of infection.</summary>
internal struct DotsRates<T>
    where T : struct, IArithmetic<T>
{
    public T Infection;

    /// <summary>The susceptible who are infected and fall ill at once.</summary>
    public T PrimaryDisease;

    /// <summary>The latent who fall ill, by reactivation or reinfection.</summary>
    public T LateDisease;

    public T InfectiousShare;
    public T FailureRelapse;
    public T SelfCureRelapse;

    /// <summary>The self-cured who become merely latent.</summary>
    public T Settling;

    // Chances of detection, relative to that of a new infectious case.
    public T DetectionAfterFailure;
    public T DetectionAfterSelfCure;
    public T NoninfectiousDetection;

    /// <summary>The new infectious cases that are found and cured.</summary>
    public T Cured;

    /// <summary>The new infectious cases that are found and not cured.</summary>
    public T Failed;

    public T Conversion;
    public T InfectiousSelfCure;
    public T NoninfectiousSelfCure;
    public T InfectiousDeath;
    public T NoninfectiousDeath;
}

internal static class DotsRates
{
    public static DotsRates<T> Of<T>(DotsModel model, ReadOnlySpan<T> values, RiskGroup group, T risk)
        where T : struct, IScalar<T>
    {
        var rates = new DotsRates<T>
        {
            FailureRelapse = values.Value(model.FailureRelapseRate),
            SelfCureRelapse = values.Value(model.SelfCureRelapseRate),
        };
        rates.Settling = values.Value(model.SettlingRate) * (1 - rates.SelfCureRelapse);
        SetProgression(ref rates, ProgressionOf(model, group), values, risk);
        SetTreatment(ref rates, model, values);
        SetUntreatedCourse(ref rates, model, values, group);
        return rates;
    }

    public static bool HasHiv(this RiskGroup group) => group is RiskGroup.EarlyHiv or RiskGroup.LateHiv;

    /// <summary>The same rates in every SIMD lane.</summary>
    public static DotsRates<Block> InLanes<T>(in DotsRates<T> rates)
        where T : struct, IScalar<T> =>
        new()
        {
            Infection = Block.Filled(rates.Infection.Value),
            PrimaryDisease = Block.Filled(rates.PrimaryDisease.Value),
            LateDisease = Block.Filled(rates.LateDisease.Value),
            InfectiousShare = Block.Filled(rates.InfectiousShare.Value),
            FailureRelapse = Block.Filled(rates.FailureRelapse.Value),
            SelfCureRelapse = Block.Filled(rates.SelfCureRelapse.Value),
            Settling = Block.Filled(rates.Settling.Value),
            DetectionAfterFailure = Block.Filled(rates.DetectionAfterFailure.Value),
            DetectionAfterSelfCure = Block.Filled(rates.DetectionAfterSelfCure.Value),
            NoninfectiousDetection = Block.Filled(rates.NoninfectiousDetection.Value),
            Cured = Block.Filled(rates.Cured.Value),
            Failed = Block.Filled(rates.Failed.Value),
            Conversion = Block.Filled(rates.Conversion.Value),
            InfectiousSelfCure = Block.Filled(rates.InfectiousSelfCure.Value),
            NoninfectiousSelfCure = Block.Filled(rates.NoninfectiousSelfCure.Value),
            InfectiousDeath = Block.Filled(rates.InfectiousDeath.Value),
            NoninfectiousDeath = Block.Filled(rates.NoninfectiousDeath.Value),
        };

    private static Progression ProgressionOf(DotsModel model, RiskGroup group) =>
        group switch
        {
            RiskGroup.Children => model.Children,
            RiskGroup.LateHiv => model.LateHiv,
            _ => model.Adults,
        };

    private static void SetProgression<T>(ref DotsRates<T> rates, Progression own, ReadOnlySpan<T> values, T risk)
        where T : struct, IScalar<T>
    {
        T primary = values.Value(own.Primary);
        T onReinfection = values.Value(own.ReinfectionSusceptibility) * primary * risk;

        rates.Infection = risk;
        rates.PrimaryDisease = primary * risk;
        rates.LateDisease = Min(values.Value(own.Reactivation) + onReinfection, 1);
        rates.InfectiousShare = values.Value(own.InfectiousShare);
    }

    private static void SetTreatment<T>(ref DotsRates<T> rates, DotsModel model, ReadOnlySpan<T> values)
        where T : struct, IScalar<T>
    {
        // The new programme takes over the old one's patients before it finds more.
        T foundByNew = values.Value(model.Detection);
        T foundByOld = Max(values.Value(model.OldDetection) - foundByNew, 0);

        rates.Cured = foundByNew * values.Value(model.Cure) + foundByOld * values.Value(model.OldCure);
        rates.Failed = foundByNew + foundByOld - rates.Cured;
        rates.NoninfectiousDetection = values.Value(model.NoninfectiousDetection);
        rates.DetectionAfterSelfCure = values.Value(model.RelapseDetection);
        rates.DetectionAfterFailure = rates.DetectionAfterSelfCure * values.Value(model.FailureRelapseDetection);
    }

    private static void SetUntreatedCourse<T>(
        ref DotsRates<T> rates,
        DotsModel model,
        ReadOnlySpan<T> values,
        RiskGroup group
    )
        where T : struct, IScalar<T>
    {
        bool isLateHiv = group == RiskGroup.LateHiv;
        T infectiousDeath = values.Value(isLateHiv ? model.HivTbDeathRate : model.InfectiousDeathRate);
        T noninfectiousDeath = values.Value(isLateHiv ? model.HivTbDeathRate : model.NoninfectiousDeathRate);
        T selfCure = group.HasHiv() ? 0 : values.Value(model.SelfCureRate);
        T noninfectiousSelfCure = values.Value(model.NoninfectiousSelfCure) * selfCure;
        T conversion = values.Value(model.ConversionRate);

        // Exits are scaled down where they would empty a class more than once.
        T infectiousScale = 1 / Max(selfCure + infectiousDeath, 1);
        T noninfectiousScale = 1 / Max(conversion + noninfectiousSelfCure + noninfectiousDeath, 1);

        rates.InfectiousSelfCure = infectiousScale * selfCure;
        rates.InfectiousDeath = infectiousScale * infectiousDeath;
        rates.Conversion = noninfectiousScale * conversion;
        rates.NoninfectiousSelfCure = noninfectiousScale * noninfectiousSelfCure;
        rates.NoninfectiousDeath = noninfectiousScale * noninfectiousDeath;
    }
}
