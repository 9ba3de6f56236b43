using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using TbCalibrate.Data;

namespace TbCalibrate.Problems;

/// <summary>
/// Tables read in full on behalf of their groups, once for all of them. A group's own rows may lack a covariate's
/// level, or be too few to show how the column is rounded, and each would raise false alarms of its own.
/// </summary>
internal sealed class WholeTables<
    [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] TTable
>(Func<Selection, LevelNamer, TTable> read)
    where TTable : class
{
    private readonly ConditionalWeakTable<DataSpec, ConditionalWeakTable<Table, TTable>> known = [];

    /// <summary>The request's own rows or, if they are one group's, the rows of all groups.</summary>
    public TTable Read(ReadRequest request, IReadOnlyList<Role> roles)
    {
        if (request.Data.Ungrouped is not { } ungrouped)
            return read(request.Selection, LevelNames);

        return known
            .GetOrCreateValue(ungrouped)
            .GetValue(request.Selection.Table, table =>
            {
                // The groups may be countries, which are otherwise not read together unasked.
                var all = new Selection(table, ungrouped.Options with { Sum = Summing.All }, roles);
                foreach (Filter filter in request.Data.Options.Where)
                    all.Consult(table.Grouping(filter.Column, "to group by"));
                TTable whole = all.Offering(() => read(all, LevelNames));
                DataChecks.Run(all);
                return whole;
            });
    }

    private static string[] LevelNames(IReadOnlyList<string> levels) =>
        Array.ConvertAll(GroupNames.Of(levels, column: ""), name => name.Length > 1 ? name.TrimStart('_') : name);
}
