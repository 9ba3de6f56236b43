using TbCalibrate.Formulas;
using TbCalibrate.Likelihoods;
using TbCalibrate.Numerics;

namespace TbCalibrate.Models.Providers;

/// <summary>Lays out the model's values as a <see cref="ProviderChain{T}"/>, and asks that for each result.</summary>
internal sealed class ProvidersRun<T>(ProvidersModel model, RunPlan plan) : IRoutine<T>
    where T : struct, IScalar<T>
{
    /// <summary>Shares that were rounded may add up to this much over 1.</summary>
    private const double Rounding = 1e-9;

    private readonly int types = model.Types.Length;
    private readonly QuantityHandle[] quantities = [.. plan.Requests.Select(model.QuantityOf)];
    private readonly int lastVisit = (int)plan.Requests.Select(request => request.At ?? 0).DefaultIfEmpty().Max();
    private readonly T[] values = new T[(2 + model.Types.Length) * model.Types.Length + model.Days.Length];
    private readonly T[] visits = new T[model.Types.Length];
    private readonly T[] matrix = new T[model.Types.Length * model.Types.Length];

    /// <summary>By the index of a derived quantity.</summary>
    private readonly T[] derived = new T[model.Derived.Count];

    public string? Trouble =>
        "The shares of patients who start at each type, or who go on from one, add up to more than 1, or else no "
        + "provider that they reach ever diagnoses. Lower a share, or raise a chance of diagnosis.";

    private ProviderChain<T> Chain => new(values, types);

    public void Run(ReadOnlySpan<T> inputs, Span<T> results)
    {
        LayOut(inputs);
        if (quantities.Any(quantity => quantity == model.MeanVisits || quantity == model.MeanDelay))
            FindMeans();

        T[] diagnosed = lastVisit > 0 ? Chain.DiagnosedByVisit(lastVisit) : [];
        for (int i = 0; i < results.Length; i++)
        {
            QuantityHandle quantity = quantities[i];
            results[i] = quantity.IsDerived ? derived[quantity.Index] : diagnosed[(int)plan.Requests[i].At!.Value - 1];
        }
    }

    private void LayOut(ReadOnlySpan<T> inputs)
    {
        Fill(values.AsSpan(0, types), model.First, inputs);
        for (int type = 0; type < types; type++)
        {
            values[types + type] = inputs.Value(model.Diagnosis[type]);
            Span<T> next = values.AsSpan((2 + type) * types, types);
            Fill(next, model.Next[type], inputs);
            if (model.Referred[type] is { } referred)
                Refer(next, inputs.Value(referred));
        }
        for (int type = 0; type < model.Days.Length; type++)
            values[(2 + types) * types + type] = inputs.Value(model.Days[type]);
    }

    private void Fill(Span<T> shares, Shares declared, ReadOnlySpan<T> inputs)
    {
        T left = 1;
        for (int type = 0; type < types; type++)
        {
            shares[type] = declared.Parameters[type] is { } parameter ? inputs.Value(parameter) : 0;
            left -= shares[type];
        }
        left = left.Value < -Rounding ? double.NaN : Scalar.Max(left, 0);
        shares[Array.IndexOf(declared.Parameters, null)] = left;
        derived[declared.Largest.Index] = left;
    }

    /// <summary>Those who are not referred go on in the same proportions as before.</summary>
    private void Refer(Span<T> next, T referred)
    {
        for (int to = 0; to < types; to++)
            next[to] *= 1 - referred;
        next[model.Referral] += referred;
    }

    private void FindMeans()
    {
        ProviderChain<T> chain = Chain;
        chain.FindVisits(visits, matrix);
        T allVisits = 0;
        T days = 0;
        T diagnosed = 0;
        for (int type = 0; type < types; type++)
        {
            allVisits += visits[type];
            diagnosed += visits[type] * chain.Diagnosis[type];
            if (!chain.Days.IsEmpty)
                days += visits[type] * (1 - chain.Diagnosis[type]) * chain.Days[type];
        }

        // Where some patients can never be diagnosed the equations are singular, and rounding may hide that.
        const double Tolerance = 1e-6;
        bool allAreDiagnosed = Math.Abs(diagnosed.Value - 1) < Tolerance;
        derived[model.MeanVisits.Index] = allAreDiagnosed ? allVisits : double.NaN;
        if (model.MeanDelay is { } delay)
            derived[delay.Index] = allAreDiagnosed ? days : double.NaN;
    }
}
