namespace TbCalibrate.Tests.Core;

/// <summary>A built-in model gets no treatment that the same model in a problem file does not.</summary>
public class TomlCopyTests : Sandbox
{
    private const string Equations = """
        [define]
        r = "care_seeking_rate * sensitivity * cure"
        lambda = "contact_rate * exp(contact_trend * (t - start)) * I"
        infections = "lambda * U"
        again = "reinfection_susceptibility * fast_progression * lambda"
        new_cases = "fast_progression * infections + (reactivation_rate + again) * L"
        deaths = "noninfectious_death_rate * N + infectious_death_rate * I"

        [states]
        U = { initial = "0.5", change = "death_rate + deaths - infections - death_rate * U" }
        L = { initial = "0.498", change = "infections - new_cases + r * (N + I) - death_rate * L" }
        N.initial = "0.001"
        N.change = "(1 - infectious_share) * new_cases - (r + death_rate + noninfectious_death_rate) * N"
        I.initial = "0.001"
        I.change = "infectious_share * new_cases - (r + death_rate + infectious_death_rate) * I"
        """;

    private static string Cases => Project("data/netherlands.csv");

    private static IReadOnlyList<ParameterDescription> Parameters =>
        CalibrationProblem.FromModel("transmission").DescribeModel().Parameters;

    [Theory]
    [InlineData("--years 1951-1989")]
    [InlineData("--years 1951-1989 --free reactivation_rate --holdout 5")]
    [InlineData("--years 1951-1975 --likelihood poisson")]
    [InlineData("--years 1951-1957 --free reactivation_rate --known reactivation_rate=0.001,0.0002,0.005")]
    public void The_transmission_model_and_its_copy_give_the_same_estimates_and_warnings(string options)
    {
        string model = $"model = 'transmission'\nsettings.start = 1950\ndata = [{{ file = '{Cases}' }}]\n";
        string bounds = string.Join('\n', Parameters.Where(each => IsFree(each, options)).Select(Bounded));
        FitResult builtIn = Fit([Write("built-in.toml", $"{model}[parameters]\n{bounds}"), .. Words(options)]);

        FitResult copy = Fit([Write("copy.toml", Copy(options)), .. Words(options)]);

        Assert.Equal(builtIn.LogLikelihood, copy.LogLikelihood, 1e-3);
        Assert.Equal(builtIn.Observations, copy.Observations);
        Assert.Equal(Codes(builtIn).Order(), Codes(copy).Order());
        foreach ((string name, Estimate estimate) in builtIn.Parameters.Where(each => !each.Value.Fixed))
        {
            Estimate same = copy.Parameters[name];
            Close(estimate.Value, same.Value);
            Assert.Equal(estimate.Reported.Kind, same.Reported.Kind);
            if (estimate.Reported.Lower is { } lower)
                Close(lower, same.Reported.Lower, tolerance: 0.01);
            if (estimate.Reported.Upper is { } upper)
                Close(upper, same.Reported.Upper, tolerance: 0.01);
        }
    }

    private static bool IsFree(ParameterDescription parameter, string options) =>
        parameter.FreeByDefault || options.Contains($"--free {parameter.Name}", StringComparison.Ordinal);

    /// <summary>Both files state the bounds, since a custom model has no limits of what TB can be.</summary>
    private static string Bounded(ParameterDescription parameter)
    {
        (double lower, double upper) = (parameter.Limits.Lower, parameter.Limits.Upper);
        return Text($"{parameter.Name} = {{ start = {parameter.Default}, lower = {lower}, upper = {upper} }}");
    }

    private static string Held(ParameterDescription parameter) =>
        parameter.Range is [double low, double high]
            ? Text($"{parameter.Name} = {{ value = {parameter.Default}, range = [{low}, {high}] }}")
            : Text($"{parameter.Name} = {parameter.Default}");

    private static string Copy(string options)
    {
        IEnumerable<string> lines = Parameters.Select(each => IsFree(each, options) ? Bounded(each) : Held(each));
        return $$"""
            model = "custom"
            settings = { start = 1950, initial = "steady" }

            [parameters]
            {{string.Join('\n', lines)}}

            {{Equations}}

            [[data]]
            file = '{{Cases}}'
            observes = "total(new_cases) * population"
            likelihood = "negative-binomial"
            columns = { time = "year", value = "cases" }
            """;
    }
}
