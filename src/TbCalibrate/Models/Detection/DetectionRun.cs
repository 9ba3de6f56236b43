using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Detection;

/// <summary>
/// The equations of the <c>detection</c> model, after Dowdy and Chaisson (2009), Bull WHO 87:296. They are written out
/// in docs/reference/models/detection.md. Births replace all deaths,
/// so whoever dies moves to the susceptible without HIV.
/// </summary>
internal sealed class DetectionRun<T> : ForceRun<T>
    where T : struct, IScalar<T>
{
    /// <summary>The steady incidence per 100,000 that counts as elimination.</summary>
    private const double EliminatedIncidence = 10;

    private const double LeastEliminatingDetection = 0.01;
    private const double WeeksPerYear = 52;

    private readonly DetectionModel model;
    private readonly StateHandle births;
    private readonly StateHandle[] statesWithoutHiv;
    private readonly StateHandle[] statesWithHiv;
    private readonly LargestRoot<T> eliminatingDetection;

    private Rates withoutHiv;
    private Rates withHiv;
    private T negativeInfectiousness;
    private T completionRate;

    public DetectionRun(DetectionModel model, RunPlan plan)
        : base(model, plan, model.ContactFactor)
    {
        this.model = model;
        births = model.WithoutHiv.Susceptible;
        statesWithoutHiv = model.WithoutHiv.ListStates();
        statesWithHiv = model.WithHiv.ListStates();
        eliminatingDetection = new LargestRoot<T>(detection => SteadyIncidenceAt(detection) - EliminatedIncidence);
    }

    protected override T ContactTrend => Value(model.ContactTrend);

    protected override void Prepare() => Prepare(model.DiagnosesFromAttempts ? null : Value(model.Detection));

    protected override T Force(ReadOnlySpan<T> y) =>
        Value(model.ContactRate) * (SmearPositive(y) + negativeInfectiousness * SmearNegative(y));

    protected override void AddMovements(T force, ReadOnlySpan<T> y, Span<T> change)
    {
        T casesWithoutHiv = AddTb(model.WithoutHiv, withoutHiv, force, y, change);
        T casesWithHiv = AddTb(model.WithHiv, withHiv, force, y, change);
        AddHivAndDeaths(y, change);

        Span<T> flows = Flows(change);
        flows[model.Incidence] = Per100k * (casesWithoutHiv + casesWithHiv);
        flows[model.InfectiousIncidence] =
            Per100k * (withoutHiv.PositiveShare * casesWithoutHiv + withHiv.PositiveShare * casesWithHiv);
        flows[model.HivTbIncidence] = Per100k * casesWithHiv;
        flows[model.InfectionRisk] = force;
    }

    protected override T Evaluate(QuantityHandle quantity, ReadOnlySpan<T> y)
    {
        if (quantity == model.Prevalence)
            return Per100k * (SmearPositive(y) + SmearNegative(y));
        if (quantity == model.InfectiousPrevalence)
            return Per100k * SmearPositive(y);
        if (quantity == model.R0)
            return 1 / LeastForce * Force(SteadyAt(LeastForce));
        if (quantity == model.DiagnosedShare)
            return DiagnosedShare(withoutHiv);
        if (quantity == model.EliminationDetection)
            return EliminationDetection();

        throw NoEquation(quantity);
    }

    private static T DiagnosedShare(in Rates rates) =>
        rates.Diagnosis / (rates.Diagnosis + rates.PositiveDeath + rates.SelfCure + rates.OtherDeath);

    private static T Cases(Illness illness, ReadOnlySpan<T> y) => y[illness.Undiagnosed] + y[illness.InDiagnosis];

    private T SmearPositive(ReadOnlySpan<T> y) =>
        Cases(model.WithoutHiv.Positive, y) + Cases(model.WithHiv.Positive, y);

    private T SmearNegative(ReadOnlySpan<T> y) =>
        Cases(model.WithoutHiv.Negative, y) + Cases(model.WithHiv.Negative, y);

    /// <summary>With no detection given, the rate of diagnosis comes from sensitivity and attempts.</summary>
    private void Prepare(T? detection)
    {
        negativeInfectiousness = Value(model.NegativeInfectiousness) * (1 - Value(model.ExtrapulmonaryShare));
        completionRate = WeeksPerYear / Value(model.DiagnosisWeeks);
        withoutHiv = RatesOf(hasHiv: false, detection);
        withHiv = RatesOf(hasHiv: true, detection);
    }

    private Rates RatesOf(bool hasHiv, T? detection)
    {
        T Own(ParameterByHiv parameter) => Value(hasHiv ? parameter.With : parameter.Without);

        T otherDeath = 1 / Own(model.LifeExpectancy);
        T untreatedExit = 1 / Own(model.Duration);
        T tbDeath = Own(model.Fatality) * untreatedExit;
        T passiveDiagnosis = detection is { } registered
            ? DiagnosisRateFor(registered, competingRate: untreatedExit + otherDeath)
            : Value(model.Sensitivity) * Value(model.Attempts) * tbDeath;

        return new Rates
        {
            PositiveShare = Own(model.SmearPositiveShare),
            FastProgression = Own(model.FastProgression),
            Susceptibility = 1 - Own(model.Protection),
            Reactivation = Own(model.ReactivationRate),
            OtherDeath = otherDeath,
            PositiveDeath = tbDeath,
            NegativeDeath = Own(model.NegativeMortality) * tbDeath,
            SelfCure = untreatedExit - tbDeath,
            Diagnosis = passiveDiagnosis + Value(model.Sensitivity) * Value(model.CaseFinding),
        };
    }

    /// <summary>Solves a / (a + competing rate) = the share registered alive.</summary>
    private T DiagnosisRateFor(T detection, T competingRate)
    {
        T diagnosedAlive = detection * (1 - Value(model.RegisteredDeaths));
        return diagnosedAlive / (1 - diagnosedAlive) * competingRate;
    }

    /// <summary>Adds infection, illness and treatment in one stratum, and returns its new cases.</summary>
    private T AddTb(Stratum people, in Rates rates, T force, ReadOnlySpan<T> y, Span<T> change)
    {
        T reinfectionForce = rates.Susceptibility * force;
        T fastOnReinfection = rates.FastProgression * reinfectionForce;

        // Reinfection that does not progress leaves the latent, and those whose treatment failed, where they are.
        T slow = 1 - rates.FastProgression;
        Move(change, people.Susceptible, people.Latent, slow * force * y[people.Susceptible]);
        Move(change, people.Cured, people.Latent, slow * reinfectionForce * y[people.Cured]);

        T cases = Remove(people.Susceptible, rates.FastProgression * force, y, change);
        cases += Remove(people.Latent, fastOnReinfection + rates.Reactivation, y, change);
        cases += Remove(people.Cured, fastOnReinfection, y, change);
        cases += Remove(people.Failed, fastOnReinfection + Value(model.RelapseRate), y, change);
        change[people.Positive.Undiagnosed] += rates.PositiveShare * cases;
        change[people.Negative.Undiagnosed] += (1 - rates.PositiveShare) * cases;

        T converted = Value(model.ConversionRate) * y[people.Negative.Undiagnosed];
        Move(change, people.Negative.Undiagnosed, people.Positive.Undiagnosed, converted);

        AddTreatment(people, people.Positive, rates.Diagnosis, y, change);
        AddTreatment(people, people.Negative, Value(model.NegativeSensitivity) * rates.Diagnosis, y, change);
        AddUntreatedEnds(people, people.Positive, rates.PositiveDeath, rates.SelfCure, y, change);
        AddUntreatedEnds(people, people.Negative, rates.NegativeDeath, rates.SelfCure, y, change);
        return cases;
    }

    /// <summary>Takes people out of a compartment at a rate, and returns how many.</summary>
    private static T Remove(StateHandle from, T rate, ReadOnlySpan<T> y, Span<T> change)
    {
        T people = rate * y[from];
        change[from] -= people;
        return people;
    }

    private void AddTreatment(Stratum people, Illness illness, T diagnosisRate, ReadOnlySpan<T> y, Span<T> change)
    {
        T treated = completionRate * y[illness.InDiagnosis];
        T cure = Value(model.Cure);
        Move(change, illness.Undiagnosed, illness.InDiagnosis, diagnosisRate * y[illness.Undiagnosed]);
        Move(change, illness.InDiagnosis, people.Cured, cure * treated);
        Move(change, illness.InDiagnosis, people.Failed, (1 - cure) * treated);
        Flows(change)[model.Notifications] += Per100k * treated;
    }

    private void AddUntreatedEnds(
        Stratum people,
        Illness illness,
        T deathRate,
        T selfCureRate,
        ReadOnlySpan<T> y,
        Span<T> change
    )
    {
        Move(change, illness.Undiagnosed, births, deathRate * y[illness.Undiagnosed]);
        Move(change, illness.InDiagnosis, births, deathRate * y[illness.InDiagnosis]);
        Move(change, illness.Undiagnosed, people.Latent, selfCureRate * y[illness.Undiagnosed]);
        Move(change, illness.InDiagnosis, people.Latent, selfCureRate * y[illness.InDiagnosis]);
        Flows(change)[model.Mortality] += Per100k * deathRate * Cases(illness, y);
    }

    private void AddHivAndDeaths(ReadOnlySpan<T> y, Span<T> change)
    {
        T hivIncidence = Value(model.HivIncidence);
        for (int i = 0; i < statesWithoutHiv.Length; i++)
        {
            StateHandle without = statesWithoutHiv[i];
            StateHandle with = statesWithHiv[i];
            Move(change, without, with, hivIncidence * y[without]);
            Move(change, without, births, withoutHiv.OtherDeath * y[without]);
            Move(change, with, births, withHiv.OtherDeath * y[with]);
        }
    }

    private T SteadyIncidenceAt(T detection)
    {
        Prepare(detection);
        return TryFindForce(out T force) ? FlowAt(model.Incidence, force, SteadyAt(force)) : 0;
    }

    private T EliminationDetection()
    {
        eliminatingDetection.TryFind(LeastEliminatingDetection, 1, out T detection);

        // The search left the rates at its last trial.
        Prepare();
        return detection;
    }

    /// <summary>The shares and yearly rates that differ with HIV.</summary>
    private readonly struct Rates
    {
        public required T PositiveShare { get; init; }
        public required T FastProgression { get; init; }
        public required T Susceptibility { get; init; }
        public required T Reactivation { get; init; }
        public required T OtherDeath { get; init; }
        public required T PositiveDeath { get; init; }
        public required T NegativeDeath { get; init; }
        public required T SelfCure { get; init; }

        /// <summary>The rate at which smear-positive cases begin a successful diagnostic attempt.</summary>
        public required T Diagnosis { get; init; }
    }
}
