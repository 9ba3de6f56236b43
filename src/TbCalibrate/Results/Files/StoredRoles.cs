namespace TbCalibrate.Results;

/// <summary>Up to version 1.1 a result kept no roles, and only its names tell them.</summary>
internal static class StoredRoles
{
    public static EstimateRole RoleOf(this FitResult fit, string name)
    {
        Estimate? estimate = fit.Parameters.GetValueOrDefault(name) ?? fit.Derived.GetValueOrDefault(name);
        if (estimate?.Role is { } role)
            return role;

        bool Ends(string suffix) => name.EndsWith(suffix, StringComparison.Ordinal);
        if (Ends(".ratio"))
            return EstimateRole.Ratio;
        if (Ends("_spread") && fit.Derived.ContainsKey(name[..^"_spread".Length] + "_new_group"))
            return EstimateRole.Spread;
        return Ends("_difference") ? EstimateRole.Difference : EstimateRole.Model;
    }
}
