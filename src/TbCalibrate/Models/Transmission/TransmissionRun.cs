using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Transmission;

/// <summary>
/// The equations of Dye (2012), Indian J Med Res 135:737, for shares of a constant population:
/// <code>
/// λ = β(t) I,   r = δ τ κ,   cases = q λ U + (ν + x q λ) L
/// U′ = μ + μₙ N + μᵢ I − (λ + μ) U
/// L′ = λ U − cases + r (N + I) − μ L
/// N′ = (1 − s) cases − (r + μ + μₙ) N
/// I′ = s cases − (r + μ + μᵢ) I
/// </code>
/// The paper's annexure has two misprints: its reinfection lacks the factor q, and its N′ has a stray minus.
/// </summary>
internal sealed class TransmissionRun<T>(TransmissionModel model, RunPlan plan) : YearlyRun<T>(model, plan)
    where T : struct, IScalar<T>
{
    private T contactRate;
    private T contactTrend;
    private T reactivationRate;
    private T fastProgression;
    private T progressionOnReinfection;
    private T infectiousShare;
    private T deathRate;
    private T infectiousDeathRate;
    private T noninfectiousDeathRate;
    private T diagnosisRate;
    private T recoveryRate;
    private T infectiousExit;
    private T noninfectiousExit;

    protected override void Prepare()
    {
        contactRate = Value(model.ContactRate);
        contactTrend = Value(model.ContactTrend);
        reactivationRate = Value(model.ReactivationRate);
        fastProgression = Value(model.FastProgression);
        progressionOnReinfection = Value(model.ReinfectionSusceptibility) * fastProgression;
        infectiousShare = Value(model.InfectiousShare);
        deathRate = Value(model.DeathRate);
        infectiousDeathRate = Value(model.InfectiousDeathRate);
        noninfectiousDeathRate = Value(model.NoninfectiousDeathRate);
        diagnosisRate = Value(model.CareSeekingRate) * Value(model.Sensitivity);
        recoveryRate = diagnosisRate * Value(model.Cure);
        infectiousExit = recoveryRate + deathRate + infectiousDeathRate;
        noninfectiousExit = recoveryRate + deathRate + noninfectiousDeathRate;
    }

    protected override void Change(double t, ReadOnlySpan<T> y, Span<T> change)
    {
        T uninfected = y[model.Uninfected];
        T latent = y[model.Latent];
        T noninfectious = y[model.Noninfectious];
        T infectious = y[model.Infectious];
        T contactFactor = y[model.ContactFactor];

        T force = contactRate * contactFactor * infectious;
        T infections = force * uninfected;
        T primaryCases = fastProgression * infections;
        T laterCases = (reactivationRate + progressionOnReinfection * force) * latent;
        T cases = primaryCases + laterCases;
        T infectiousCases = infectiousShare * cases;
        T tbDeaths = noninfectiousDeathRate * noninfectious + infectiousDeathRate * infectious;
        T ill = noninfectious + infectious;

        change[model.Uninfected] = deathRate * (1 - uninfected) + tbDeaths - infections;
        change[model.Latent] = infections - cases + recoveryRate * ill - deathRate * latent;
        change[model.Noninfectious] = cases - infectiousCases - noninfectiousExit * noninfectious;
        change[model.Infectious] = infectiousCases - infectiousExit * infectious;
        change[model.ContactFactor] = contactTrend * contactFactor;

        Span<T> flows = Flows(change);
        flows[model.Incidence] = Per100k * cases;
        if (!NeedsLaterFlows)
            return;

        flows[model.Mortality] = Per100k * tbDeaths;
        flows[model.Notifications] = Per100k * diagnosisRate * ill;
        flows[model.InfectiousIncidence] = Per100k * infectiousCases;
        flows[model.InfectionRisk] = force;
    }

    /// <summary>
    /// At rest, cases, N, I and deaths are all proportional to λ, so the equation for cases becomes
    /// a λ² + b λ − c = 0. The endemic state is its larger root.
    /// </summary>
    protected override bool SteadyState(Span<T> y)
    {
        // Each of these is per unit of λ.
        T cases = infectiousExit / (contactRate * infectiousShare);
        T noninfectious = (1 - infectiousShare) * cases / noninfectiousExit;
        T infectious = 1 / contactRate;
        T ill = noninfectious + infectious;
        T tbDeaths = noninfectiousDeathRate * noninfectious + infectiousDeathRate * infectious;
        T surviving = 1 - tbDeaths - ill * deathRate;

        T a = progressionOnReinfection * ill;
        T b = cases - fastProgression * tbDeaths + reactivationRate * ill - progressionOnReinfection * surviving;
        T c = (fastProgression - cases) * deathRate + reactivationRate * surviving;
        T force = LargerRoot(a, b, c);

        y[model.Uninfected] = (deathRate + tbDeaths * force) / (force + deathRate);
        y[model.Latent] = force * (surviving - ill * force) / (force + deathRate);
        y[model.Noninfectious] = noninfectious * force;
        y[model.Infectious] = infectious * force;
        y[model.ContactFactor] = 1;
        return force.Value > 0 && y[model.Latent].Value >= 0;
    }

    protected override T Evaluate(QuantityHandle quantity, ReadOnlySpan<T> y)
    {
        if (quantity == model.Prevalence)
            return Per100k * (y[model.Noninfectious] + y[model.Infectious]);
        if (quantity == model.InfectiousPrevalence)
            return Per100k * y[model.Infectious];
        if (quantity == model.UninfectedShare)
            return y[model.Uninfected];
        if (quantity == model.LatentShare)
            return y[model.Latent];
        if (quantity == model.TreatmentSuccess)
            return Value(model.Cure);
        if (quantity == model.R0)
            return PaperR0() / (1 - ChanceOfAnotherEpisode());
        if (quantity == model.PaperR0)
            return PaperR0();
        if (quantity == model.InfectiousPeriod)
            return 1 / infectiousExit;
        if (quantity == model.RecentShare)
            return 1 - reactivationRate * y[model.Latent] * infectiousShare / (infectiousExit * y[model.Infectious]);
        if (quantity == model.ThresholdPeriod)
            return 1 / CasesPerYearInfectious();

        throw NoEquation(quantity);
    }

    /// <summary>The larger root of a x² + b x − c, in whichever form subtracts no nearly equal numbers.</summary>
    private static T LargerRoot(T a, T b, T c)
    {
        T root = Scalar.Sqrt(b * b + 4 * a * c);
        return b.Value > 0 ? 2 * c / (b + root) : (root - b) / (2 * a);
    }

    /// <summary>β s (q + (1 − q) ν / (ν + μ)) / (r + μ + μᵢ), which counts a first episode of TB alone.</summary>
    private T PaperR0() => CasesPerYearInfectious() / infectiousExit;

    /// <summary>
    /// The chance that a case is cured, returns to latency and reactivates. With it, p, each first episode stands for
    /// 1 + p + p² + … = 1 / (1 − p) episodes.
    /// </summary>
    private T ChanceOfAnotherEpisode()
    {
        T curedIfInfectious = recoveryRate / infectiousExit;
        T curedIfNoninfectious = recoveryRate / noninfectiousExit;
        T cured = infectiousShare * curedIfInfectious + (1 - infectiousShare) * curedIfNoninfectious;
        return cured * reactivationRate / (reactivationRate + deathRate);
    }

    /// <summary>The infectious cases that a year of infectiousness leads to, where nobody else is infected.</summary>
    private T CasesPerYearInfectious()
    {
        T reactivating = (1 - fastProgression) * reactivationRate / (reactivationRate + deathRate);
        return contactRate * infectiousShare * (fastProgression + reactivating);
    }
}
