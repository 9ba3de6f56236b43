using TbCalibrate.Numerics;
using static TbCalibrate.Numerics.Scalar;

namespace TbCalibrate.Models.Country;

/// <summary>
/// The equations of the country model, in shares of the population. docs/reference/models/country.md sets them out.
/// </summary>
/// <remarks>
/// The force of infection is λ₀ · trend · (I / I₀)^α, where I is the infectious prevalence and I₀ its value at the
/// start. With α = 1 this is mass action. A lower α stands for an epidemic that shrinks into its groups at most risk,
/// so that a steady trend in transmission gives a steady trend in incidence, and not an ever faster one.
/// </remarks>
internal sealed class CountryEquations<T>(CountryModel model)
    where T : struct, IScalar<T>
{
    private const double DisruptionBegins = 2020.25;

    /// <summary>Migration changes faster than transmission does, so a future trend counts twice for imports.</summary>
    private const double ImportsPerTrend = 2;

    private readonly T[] matrix = new T[model.StateCount * model.StateCount];
    private readonly T[] trial = new T[model.StateCount];
    private readonly T[] inflow = new T[model.StateCount + model.FlowCount];
    private readonly T[] response = new T[model.StateCount + model.FlowCount];

    private Drivers drivers;
    private T fastProgression;
    private T stabilisation;
    private T reactivation;
    private T clearance;
    private T susceptibility;
    private T symptomOnset;
    private T selfCure;
    private T tbDeath;
    private T relapse;
    private T hivTbDeath;
    private T elasticity;
    private T mildInfectiousness;
    private T screening;
    private T prevented;
    private T diagnosis;
    private T hivDiagnosis;
    private T died;
    private T diedOfTb;
    private T stillIll;
    private T imported;

    /// <summary>The force of infection if the infectious prevalence were that of the start.</summary>
    private T contact;

    private T logStartingInfectious;

    /// <summary>The fastest rate at which a state empties, which limits the length of a step.</summary>
    public double FastestRate
    {
        get
        {
            double ill = Math.Max(diagnosis.Value + tbDeath.Value, hivDiagnosis.Value + hivTbDeath.Value);
            double asymptomatic = symptomOnset.Value + screening.Value;
            double infected = stabilisation.Value + fastProgression.Value / (1 - drivers.HivShare);
            return Math.Max(Math.Max(ill, asymptomatic) + selfCure.Value, infected);
        }
    }

    /// <summary>Sets every rate to its value at a time, where it stays until the next call.</summary>
    public void SetRates(ReadOnlySpan<T> values, double time, Drivers driving)
    {
        drivers = driving;
        SetNaturalHistory(values);

        // After the data every trend fades: the years that count for it tend to 1 / φ.
        double endOfData = model.Data.LastYear + 1;
        double past = Math.Min(time, endOfData);
        T future = FadedYears(time - past, values.Value(model.TrendFading));
        T futureChange = values.Value(model.FutureTrendChange) * future;

        T sinceStart = past - model.Span.First + future;
        T sinceChange = Math.Max(0, past - (endOfData - CountryModel.RecentYears)) + future;
        T trend = values.Value(model.ContactTrend) * sinceStart + values.Value(model.RecentTrendChange) * sinceChange;
        for (int i = 0; i < model.TrendKnots.Count; i++)
        {
            Knot knot = model.TrendKnots[i];
            trend += values.Value(knot.Parameter) * (Math.Max(0, past - knot.Year) + future);
        }
        contact = values.Value(model.StartingInfection) * values.Value(model.ContactFactor) * Exp(trend + futureChange);

        T sinceLastYear = past - (endOfData - 0.5) + future;
        T usualDiagnosis = values.Value(model.Diagnosis) * Exp(values.Value(model.DiagnosisTrend) * sinceLastYear);
        SetProgramme(values, usualDiagnosis * Disruption(values, time));
        imported = 0;
        if (drivers.NotifiedImports > 0)
            imported = drivers.NotifiedImports * Exp(ImportsPerTrend * futureChange) / Found(values, usualDiagnosis);
    }

    /// <summary>Sets the state that the starting force of infection keeps steady. It always exists.</summary>
    public void SetSteadyState(Span<T> y)
    {
        // Under a given force the equations are linear, so each state's column is the response to that state alone.
        int n = model.StateCount;
        Array.Clear(trial);
        Change(contact, trial, inflow);
        for (int column = 0; column < n; column++)
        {
            trial[column] = 1;
            Change(contact, trial, response);
            trial[column] = 0;
            for (int row = 0; row < n; row++)
                matrix[row * n + column] = response[row] - inflow[row];
        }

        for (int row = 0; row < n; row++)
            y[row] = -inflow[row];
        LinearSystem.Solve<T>(matrix, y);
        logStartingInfectious = Log(Infectious(y));
    }

    public void Derivative(ReadOnlySpan<T> y, Span<T> change)
    {
        T force = contact * Exp(elasticity * (Log(Infectious(y)) - logStartingInfectious));
        Change(force, y, change);
    }

    private static T FadedYears(double years, T fading)
    {
        if (years <= 0)
            return 0;
        return fading.Value > 0 ? Risk(years * fading) / fading : years;
    }

    private void SetNaturalHistory(ReadOnlySpan<T> values)
    {
        fastProgression = values.Value(model.FastProgression);
        stabilisation = values.Value(model.Stabilisation);
        reactivation = values.Value(model.Reactivation);
        clearance = values.Value(model.Clearance);
        susceptibility = values.Value(model.Susceptibility);
        symptomOnset = values.Value(model.SymptomOnset);
        selfCure = values.Value(model.SelfCure);
        tbDeath = values.Value(model.TbDeath);
        relapse = values.Value(model.Relapse);
        hivTbDeath = values.Value(model.HivTbDeath);
        elasticity = values.Value(model.Elasticity);
        mildInfectiousness = values.Value(model.MildInfectiousness);
    }

    private void SetProgramme(ReadOnlySpan<T> values, T routineDiagnosis)
    {
        T careSeeking = routineDiagnosis * values.Value(model.CaseFinding);
        screening = values.Value(model.Screening);
        diagnosis = careSeeking + screening;
        hivDiagnosis = careSeeking * values.Value(model.HivDiagnosis) + screening;
        prevented = values.Value(model.PreventiveTreatment);

        T remaining = 1 - values.Value(model.TreatmentImprovement);
        died = drivers.Died * remaining;
        diedOfTb = died * values.Value(model.TreatmentDeathsOfTb);
        stillIll = drivers.StillIll * remaining;
    }

    private T Disruption(ReadOnlySpan<T> values, double time)
    {
        ParameterHandle? factor = time switch
        {
            >= DisruptionBegins and < 2021 => model.Diagnosis2020,
            >= 2021 and < 2022 => model.Diagnosis2021,
            _ => null,
        };
        return factor is { } handle ? values.Value(handle) : 1;
    }

    /// <summary>The chance that a new case is ever notified, which turns notified imports into all imports.</summary>
    private T Found(ReadOnlySpan<T> values, T usualDiagnosis)
    {
        T reachesSymptoms = symptomOnset / (symptomOnset + drivers.Entry);
        T withoutHiv = reachesSymptoms * usualDiagnosis / (usualDiagnosis + selfCure + tbDeath + drivers.Entry);
        T usualWithHiv = usualDiagnosis * values.Value(model.HivDiagnosis);
        T withHiv = usualWithHiv / (usualWithHiv + hivTbDeath + drivers.Entry);
        return values.Value(model.ReportedShare) * ((1 - drivers.HivShare) * withoutHiv + drivers.HivShare * withHiv);
    }

    private T Infectious(ReadOnlySpan<T> y) =>
        y[model.Symptomatic] + y[model.Uncured] + mildInfectiousness * (y[model.Asymptomatic] + y[model.IllWithHiv]);

    private void Change(T force, ReadOnlySpan<T> y, Span<T> change)
    {
        T uninfected = y[model.Uninfected];
        T recent = y[model.RecentlyInfected];
        T remote = y[model.RemotelyInfected];
        T asymptomatic = y[model.Asymptomatic];
        T symptomatic = y[model.Symptomatic];
        T uncured = y[model.Uncured];
        T withHiv = y[model.IllWithHiv];
        T recovered = y[model.Recovered];
        double entry = drivers.Entry;
        double hivShare = drivers.HivShare;

        T reinfection = susceptibility * force;
        T infections = force * uninfected + reinfection * (remote + recovered);
        T protectedInfections = prevented * infections;
        T stabilised = stabilisation * recent;
        T cleared = clearance * remote;

        // HIV adds cases until they make up its share.
        double hivFactor = 1 / (1 - hivShare);
        T fastCases = hivFactor * (fastProgression * recent);
        T slowCases = hivFactor * (reactivation * remote);
        T relapses = hivFactor * (relapse * recovered);
        T cases = fastCases + slowCases + relapses + imported;

        T onsets = symptomOnset * asymptomatic;
        T firstWithoutHiv = diagnosis * symptomatic + screening * asymptomatic;
        T treatedWithHiv = hivDiagnosis * withHiv;
        T treatedWithoutHiv = firstWithoutHiv + diagnosis * uncured;
        T treated = treatedWithoutHiv + treatedWithHiv;
        T failures = stillIll * treated;
        T untreatedDeaths = tbDeath * (symptomatic + uncured);
        T untreatedHivDeaths = hivTbDeath * withHiv;
        T deathsInTreatment = died * treated;
        T deaths = untreatedDeaths + untreatedHivDeaths + deathsInTreatment;
        T recoveries = treated - deathsInTreatment - failures + selfCure * (symptomatic + uncured);
        T symptomaticExit = diagnosis + selfCure + tbDeath + entry;

        change[model.Uninfected] = entry + deaths + cleared - imported - (force + entry) * uninfected;
        change[model.RecentlyInfected] = infections - protectedInfections - fastCases - stabilised - entry * recent;
        change[model.RemotelyInfected] =
            stabilised + protectedInfections - slowCases - cleared - (reinfection + entry) * remote;
        change[model.Asymptomatic] = (1 - hivShare) * cases - onsets - (screening + entry) * asymptomatic;
        change[model.Symptomatic] = onsets - symptomaticExit * symptomatic;
        change[model.Uncured] = failures - symptomaticExit * uncured;
        change[model.IllWithHiv] = hivShare * cases - treatedWithHiv - untreatedHivDeaths - entry * withHiv;
        change[model.Recovered] = recoveries - relapses - (reinfection + entry) * recovered;

        Span<T> flows = change[model.StateCount..];
        flows[model.NewCases] = cases;
        flows[model.FirstTreatments] = firstWithoutHiv + treatedWithHiv;
        flows[model.Deaths] = untreatedDeaths + untreatedHivDeaths + diedOfTb * treated;
        flows[model.DeathsWithoutHiv] = untreatedDeaths + diedOfTb * treatedWithoutHiv;
        flows[model.RecentCases] = fastCases;
        flows[model.ImportedCases] = imported;
        flows[model.Infections] = force;
    }
}
