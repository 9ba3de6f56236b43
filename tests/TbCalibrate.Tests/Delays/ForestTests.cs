namespace TbCalibrate.Tests.Delays;

public class ForestTests : Sandbox
{
    /// <summary>The log medians are ln 10, ln 20 and ln 40, with standard errors of 0.1, 0.2 and 0.1.</summary>
    [Fact]
    public void Studies_have_their_own_intervals_and_weights_and_the_plot_gives_i_squared()
    {
        string Study(string name, double median, double error) =>
            Text($"{name},200,{median},{median * Math.Exp(-1.959964 * error)},{median * Math.Exp(1.959964 * error)}");

        string[] rows =
        [
            "study,patients,median,ci_low,ci_high",
            Study("a", 10, 0.1),
            Study("b", 20, 0.2),
            Study("c", 40, 0.1),
        ];
        string data = Write("d.csv", string.Join('\n', rows));

        FitResult fit = Fit("delay-studies", data);

        double squared = Math.Pow(fit.Parameters["heterogeneity"].Value, 2);
        double weight = 1 / (squared + 0.04) / (1 / (squared + 0.04) + 2 / (squared + 0.01));
        double q = 2 * Math.Pow(Math.Log(2) / 0.1, 2);
        string chart = File.ReadAllText(Path.Combine(Out, "charts", "report-forest-median.svg"));
        Says(">20 (14 to 30)<", chart);
        Says(Text($">{100 * weight:F1}%<"), chart);
        Says(Text($"Pooled (I² = {100 * (q - 2) / q:F0}%)"), chart);
        Says(Text($"Q = {q:F1} on 2 degrees"), chart);
    }
}
