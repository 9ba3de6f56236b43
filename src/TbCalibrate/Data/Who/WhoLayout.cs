using static TbCalibrate.Data.WhoDictionary;

namespace TbCalibrate.Data;

/// <summary>One of WHO's downloads: the headers that it is known by, and the indicators that it holds.</summary>
/// <param name="Name">What it is called in messages.</param>
/// <param name="Marks">It has iso3, year, and at least one of these.</param>
/// <param name="Columns">Headers by indicator, where "a+b" is a sum and "a|b" the first that a row has.</param>
internal sealed record WhoLayout(string Name, string[] Marks, Dictionary<Indicator, string> Columns)
{
    public static WhoLayout Burden { get; } =
        new(
            "burden estimates",
            ["e_pop_num"],
            new()
            {
                [Indicator.Population] = "e_pop_num",
                [Indicator.CaseRate] = "c_newinc_100k",
                [Indicator.HivShare] = "e_tbhiv_prct",
                [Indicator.Deaths] = "e_mort_num",
                [Indicator.DeathsLow] = "e_mort_num_lo",
                [Indicator.DeathsHigh] = "e_mort_num_hi",
                [Indicator.Incidence] = Incidence,
                [Indicator.IncidenceLow] = "e_inc_100k_lo",
                [Indicator.IncidenceHigh] = "e_inc_100k_hi",
            }
        );

    public static WhoLayout Notifications { get; } =
        new(
            "case notifications",
            [Notified],
            new()
            {
                [Indicator.Cases] = Notified,
                [Indicator.ForeignBorn] = "notif_foreign",
                [Indicator.Retreated] = "ret_nrel|ret_taf+ret_tad+ret_oth|ret_taf+ret_tad",
            }
        )
        {
            Amend = WhoAmendments.OfNotifications,
        };

    public static WhoLayout Outcomes { get; } =
        new(
            "treatment outcomes",
            [RecentCohort, OlderCohort],
            new()
            {
                [Indicator.Cohort] = $"{RecentCohort}|{OlderCohort}",
                [Indicator.Successes] = $"{RecentSuccesses}|{OlderSuccesses}",
                [Indicator.DiedInTreatment] = "newrel_died|new_sp_died",
                [Indicator.Failed] = "newrel_fail|new_sp_fail",
                [Indicator.Lost] = "newrel_lost|new_sp_def",
            }
        );

    public static WhoLayout Surveys { get; } =
        new(
            "prevalence surveys",
            [Prevalence],
            new()
            {
                [Indicator.Prevalence] = Prevalence,
                [Indicator.PrevalenceLow] = "prev.lo",
                [Indicator.PrevalenceHigh] = "prev.hi",
            }
        )
        {
            Conditions =
            [
                (CaseType, WhoDictionary.All),
                (Sex, WhoDictionary.All),
                (AgeGroup, AllAges),
                (Area, WhoDictionary.All),
            ],
            OtherRows = "that are not of all forms, ages and areas",
        };

    /// <summary>WHO's adjustment allows for ill-defined causes and incomplete registration.</summary>
    public static WhoLayout RegisteredDeaths { get; } =
        new(
            "registered deaths",
            ["tb_adj"],
            new()
            {
                [Indicator.DeathsWithoutHiv] = "tb_adj",
                [Indicator.DeathsError] = "tb_adj_sd",
                [Indicator.CodedDeaths] = CodedDeaths,
                [Indicator.LateEffects] = "tb_seq",
                [Indicator.Coverage] = RegisterCoverage,
            }
        )
        {
            Amend = (figures, _) => WhoAmendments.OfRegister(figures),
            Conditions = [("keep_vr", "true")],
            OtherRows = "that WHO does not use",
        };

    /// <summary>No download of WHO's, but a table of the user's that a folder of them may hold.</summary>
    public static WhoLayout Inventories { get; } =
        new(
            "inventory studies",
            [Indicator.Unreported.Name, Indicator.Missed.Name],
            new[] { Indicator.Unreported, Indicator.Missed }
                .SelectMany(study => study.Ends.Prepend(study))
                .ToDictionary(each => each, each => each.Name)
        );

    /// <summary>The first that a folder has is the one in which the country is chosen.</summary>
    public static IReadOnlyList<WhoLayout> All { get; } =
    [Burden, Notifications, Outcomes, Surveys, RegisteredDeaths, Inventories];

    /// <summary>The cells that a row must have to be read. The columns are part of the layout.</summary>
    public (string Header, string Value)[] Conditions { get; private init; } = [];

    /// <summary>What is done to a country's figures once they are read. It is given the country's code.</summary>
    public Action<CountryFigures, string>? Amend { get; private init; }

    private string OtherRows { get; init; } = "";

    public bool Matches(Table table) =>
        table.Has(Code)
        && table.Has(Role.Year.Name)
        && Marks.Any(table.Has)
        && Conditions.All(condition => table.Has(condition.Header));

    public void PassOverOtherRows(Selection selection)
    {
        foreach ((string header, string value) in Conditions)
        {
            Column column = selection.Table.Named(header)!;
            selection.Consult(column);
            foreach (int row in selection.Rows)
            {
                if (!selection.Text(row, column).Equals(value, StringComparison.OrdinalIgnoreCase))
                    selection.PassOver(row, OtherRows);
            }
        }
    }
}
