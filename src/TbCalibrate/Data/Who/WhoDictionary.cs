namespace TbCalibrate.Data;

/// <summary>
/// The headers and codes of WHO's data dictionary that more than one reader needs. <see cref="WhoLayout"/> reads a
/// download whole, for a country, and <see cref="WhoFiles"/> one series of it, for any other model.
/// </summary>
internal static class WhoDictionary
{
    public const string Code = "iso3";

    /// <summary>New and relapse cases.</summary>
    public const string Notified = "c_newinc";
    public const string Incidence = "e_inc_100k";

    /// <summary>From 2012 the cohorts are of new and relapse cases.</summary>
    public const string RecentCohort = "newrel_coh";
    public const string RecentSuccesses = "newrel_succ";

    /// <summary>Before 2012 they are of new smear-positive patients.</summary>
    public const string OlderCohort = "new_sp_coh";
    public const string OlderSuccesses = "new_sp_cur+new_sp_cmplt";

    /// <summary>Registered deaths that are coded as active TB, with no allowance for any that were missed.</summary>
    public const string CodedDeaths = "tb";
    public const string RegisterCoverage = "vr_coverage";

    public const string Prevalence = "prev";
    public const string CaseType = "case.type";
    public const string Sex = "sex";
    public const string AgeGroup = "age.group";
    public const string Area = "area.type";

    /// <summary>In a survey, the code for all forms of TB, for both sexes and for all areas.</summary>
    public const string All = "a";
    public const string AllAges = "all";
}
