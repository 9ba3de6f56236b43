using TbCalibrate.Reports;

namespace TbCalibrate;

// The reports of targets and budgets.
public sealed partial class Report
{
    /// <summary>The files reach.html and reach.json.</summary>
    public static Report Of(ReachResult reach)
    {
        ArgumentNullException.ThrowIfNull(reach);
        return new(ReachReport.Name, ReachReport.Files(reach), synopsis => ReachReport.Write(reach, synopsis));
    }

    /// <summary>The files budget.html and budget.json.</summary>
    public static Report Of(BudgetResult mix)
    {
        ArgumentNullException.ThrowIfNull(mix);
        return new(ReachReport.BudgetName, ReachReport.Files(mix), synopsis => ReachReport.Write(mix, synopsis));
    }
}
