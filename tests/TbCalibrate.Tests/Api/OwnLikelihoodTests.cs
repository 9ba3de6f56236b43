namespace TbCalibrate.Tests.Api;

public class OwnLikelihoodTests : Sandbox
{
    private static readonly Parameter[] Rate = [new("rate", Start: 0.1, Lower: 0)];

    /// <summary>
    /// The example of docs/reference/library.md. The ends solve 2 (30 ln(0.03 / r) − 30 + 1000 r) = 3.8415.
    /// </summary>
    [Fact]
    public void A_function_with_its_gradient_is_fitted()
    {
        // 30 cases in 1,000 person-years.
        FitResult fit = Calibration.FitFunctionWithGradient(
            [new Parameter("rate", Start: 0.1, Lower: 0)],
            logLikelihood: values => 30 * Math.Log(values[0]) - 1000 * values[0],
            gradient: values => [30 / values[0] - 1000]
        );
        Estimate rate = fit.Parameters["rate"];

        Matches(rate, 0.03, 0.0205053, 0.0420521);
    }

    [Fact]
    public void A_function_alone_is_fitted() =>
        Matches(Calibration.FitFunction(Rate, LogLikelihood).Parameters["rate"], 0.03, 0.0205053, 0.0420521);

    [Fact]
    public void A_gradient_of_the_wrong_sign_is_refused()
    {
        InputException error = Assert.Throws<InputException>(() =>
            Calibration.FitFunctionWithGradient(Rate, LogLikelihood, values => [1000 - 30 / values[0]])
        );

        Says("gives 700 for \"rate\"", error.Message);
        Says("own slope is -700", error.Message);
    }

    [Fact]
    public void A_right_gradient_passes_where_it_is_zero()
    {
        Parameter[] atOptimum = [new("rate", Start: 0.03, Lower: 0)];

        FitResult fit = Calibration.FitFunctionWithGradient(atOptimum, LogLikelihood, values =>
            [30 / values[0] - 1000]
        );

        Close(0.03, fit.Parameters["rate"].Value);
    }

    [Fact]
    public void A_function_has_a_report_too()
    {
        string page = Report.Write(Calibration.FitFunction(Rate, LogLikelihood), Out);

        Says("rate: 0.030 (0.021 to 0.042)", File.ReadAllText(page));
    }

    private static double LogLikelihood(double[] values) => 30 * Math.Log(values[0]) - 1000 * values[0];
}
