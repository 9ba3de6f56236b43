using System.Text;
using TbCalibrate.Data;
using TbCalibrate.Inference;
using TbCalibrate.Problems;
using TbCalibrate.Steps;

namespace TbCalibrate;

// Plans, and the draws that give them intervals.
public sealed partial class CalibrationProblem
{
    /// <summary>A fit's values and draws as a problem, as its parameter file would give them.</summary>
    /// <exception cref="NoFitException">The fit did not converge.</exception>
    public static CalibrationProblem FromFit(FitResult fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return new(DrawSteps.AsProblem(fit));
    }

    /// <summary>
    /// Takes the scenarios, derived quantities, economics and fixed values of a TOML file in place of this problem's.
    /// </summary>
    public CalibrationProblem WithScenarios(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new(PlanFile.WithScenarios(spec, Documents.Open(path, Option.Scenarios)));
    }

    /// <summary>As <see cref="WithScenarios"/>, from the text of such a file.</summary>
    /// <param name="text">TOML.</param>
    /// <param name="folder">The folder from which its paths lead; null for the current one.</param>
    public CalibrationProblem WithScenariosText(string text, string? folder = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        var file = new InputFile(Path.Combine(folder ?? "", "plan.toml"), Encoding.UTF8.GetBytes(text));
        return new(PlanFile.WithScenarios(spec, file));
    }

    /// <summary>What a plan can set in this problem, and the prices that it can give.</summary>
    public PlanMenu DescribePlans() => PlanMenu.Of(Problem.Load(spec, toFit: false));

    /// <summary>As <see cref="SimulateOver"/>, with a say in the draws behind the intervals.</summary>
    public Simulation SimulateWith(DrawOptions options, (double First, double Last)? span = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        CheckSpan(span);
        return Interruptible.Run(() => Simulator.Run(spec, span, options), options.ForWork());
    }

    /// <summary>
    /// Joint draws of the fitted values, and of those that were given a range. Data are fitted first.
    /// </summary>
    /// <exception cref="InputException">Nothing is uncertain, or the file is from before draws were stored.</exception>
    public DrawTable Draw(DrawOptions? options = null) => DrawSteps.Table(spec, options ?? new());

    /// <summary>The value that a scenario must give a parameter to meet a target. Data are fitted first.</summary>
    /// <param name="scenario">The scenario's name.</param>
    /// <param name="vary">The parameter.</param>
    /// <param name="target">Such as "incidence(2035)=50", or a milestone such as "end_tb_deaths_2035".</param>
    /// <param name="options">How to draw; null for the defaults.</param>
    public ReachResult Reach(string scenario, string vary, string target, DrawOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        ArgumentNullException.ThrowIfNull(vary);
        ArgumentNullException.ThrowIfNull(target);
        return Studies.Reach.Run(spec, scenario, vary, target, options ?? new());
    }

    /// <summary>How much of each scenario to do, to avert most DALYs within a budget. Data are fitted first.</summary>
    /// <param name="budget">The most to spend beyond no change, over the whole period and discounted.</param>
    /// <param name="options">How to draw; null for the defaults.</param>
    public BudgetResult BestMix(double budget, DrawOptions? options = null) =>
        Studies.BestMix.Run(spec, budget, options ?? new());
}
