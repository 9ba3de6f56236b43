namespace TbCalibrate.Results;

/// <summary>The course of an epidemic as a table.</summary>
internal static class TrajectoryTable
{
    public const string FileName = "trajectories.csv";

    /// <summary>A row for each year, and three columns for each band.</summary>
    public static Frame ToFrame(Trajectories trajectories)
    {
        (string Name, Band? Band)[] all =
        [
            ("incidence", trajectories.Incidence),
            ("prevalence", trajectories.Prevalence),
            ("mortality", trajectories.Mortality),
            ("notifications", trajectories.Notifications),
            ("found_share", trajectories.FoundShare),
            ("recent_share", trajectories.RecentShare),
            ("infection_risk", trajectories.InfectionRisk),
            ("incident_cases", trajectories.IncidentCases),
            ("prevalent_cases", trajectories.PrevalentCases),
            ("deaths", trajectories.Deaths),
            ("notified_cases", trajectories.NotifiedCases),
            ("mortality_without_hiv", trajectories.MortalityWithoutHiv),
            ("treatments_reported", trajectories.TreatmentsReported),
        ];
        List<string> header = ["year"];
        List<IReadOnlyList<double>> columns = [];
        foreach ((string name, Band? band) in all)
        {
            if (band is null or { Estimate.Count: 0 })
                continue;
            header.AddRange([name, name + "_lower", name + "_upper"]);
            columns.AddRange([band.Estimate, band.Lower, band.Upper]);
        }

        object[] Row(int year, int index) => [year, .. columns.Select(column => (object)column[index])];
        return new(header, [.. trajectories.Years.Select(Row)]);
    }
}
