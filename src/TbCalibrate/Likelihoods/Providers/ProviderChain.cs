using TbCalibrate.Numerics;

namespace TbCalibrate.Likelihoods;

/// <summary>The names of the chain's values, and the order in which they stand in one list.</summary>
internal static class ProviderNames
{
    public const string MeanVisits = "mean_visits";
    public const string MeanDelayDays = "mean_delay_days";

    public static string First(string type) => type + ".first";

    public static string Diagnosis(string type) => type + ".diagnosis";

    public static string Next(string from, string to) => $"{from}.to_{to}";

    public static string Days(string type) => type + ".days";

    /// <summary>A name as prose gives it.</summary>
    public static string InWords(string type) => type.Replace('_', ' ').Trim();

    public static string[] InOrder(IReadOnlyList<string> types, bool withDays) =>
        [
            .. types.Select(First),
            .. types.Select(Diagnosis),
            .. types.SelectMany(from => types.Select(to => Next(from, to))),
            .. withDays ? types.Select(Days) : [],
        ];
}

/// <summary>
/// Patients who go from one type of provider to another until a visit diagnoses them: an absorbing Markov chain.
/// Its values are in the order of <see cref="ProviderNames.InOrder"/>.
/// </summary>
internal readonly ref struct ProviderChain<T>(ReadOnlySpan<T> values, int types)
    where T : struct, IScalar<T>
{
    private readonly ReadOnlySpan<T> values = values;

    public ReadOnlySpan<T> First => values[..types];

    public ReadOnlySpan<T> Diagnosis => values.Slice(types, types);

    /// <summary>Empty where no dates were recorded.</summary>
    public ReadOnlySpan<T> Days => values[((2 + types) * types)..];

    /// <summary>Where those go whom a type leaves undiagnosed.</summary>
    public ReadOnlySpan<T> Next(int from) => values.Slice((2 + from) * types, types);

    /// <summary>The visits that a patient pays to each type, on average: v = first + Qᵀv.</summary>
    /// <param name="visits">The answer.</param>
    /// <param name="matrix">Room for a square matrix.</param>
    public void FindVisits(Span<T> visits, Span<T> matrix)
    {
        for (int from = 0; from < types; from++)
        {
            for (int to = 0; to < types; to++)
                matrix[to * types + from] = (from == to ? 1 : 0) - (1 - Diagnosis[from]) * Next(from)[to];
        }
        First.CopyTo(visits);
        LinearSystem.Solve(matrix, visits);
    }

    /// <summary>The share of patients who are diagnosed at their first visit, their second, and so on.</summary>
    public T[] DiagnosedByVisit(int visits)
    {
        var shares = new T[visits];
        T[] arriving = [.. First];
        for (int visit = 0; visit < visits; visit++)
        {
            var goingOn = new T[types];
            for (int from = 0; from < types; from++)
            {
                shares[visit] += arriving[from] * Diagnosis[from];
                for (int to = 0; to < types; to++)
                    goingOn[to] += arriving[from] * (1 - Diagnosis[from]) * Next(from)[to];
            }
            arriving = goingOn;
        }
        return shares;
    }
}
