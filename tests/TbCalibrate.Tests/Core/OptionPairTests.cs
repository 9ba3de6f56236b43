using System.Text.Json.Nodes;
using TbCalibrate.Cli;

namespace TbCalibrate.Tests.Core;

/// <summary>An option changes the result or is refused, whichever other option stands beside it.</summary>
public class OptionPairTests : Sandbox
{
    /// <summary>These settle a doubt that only some files leave, or say how the work is done and not what.</summary>
    private static readonly Option[] ForSomeFiles =
    [
        Option.Decimal,
        Option.Dates,
        Option.Encoding,
        Option.Missing,
        Option.Zero,
        Option.SkipBadRows,
        Option.Sum,
        Option.Heaping,
        Option.Threads,
    ];

    /// <summary>FREE and FIXED stand for a parameter of the model, and VALUE for the first's estimate.</summary>
    private static readonly string[] Samples =
    [
        "--where nowhere=1",
        "--recode nowhere=a:b",
        "--cut nowhere=1",
        "--years 1960-2015",
        "--skip-years 1970,2010",
        "--column nothing=nowhere",
        "--unit population=thousands",
        "--reference nowhere=a",
        "--ages 15-24",
        "--likelihood lognormal-ar1",
        "--observes mortality",
        "--sheet other",
        "--study-end 2024-06-28",
        "--visits visit_{n}_provider",
        "--population 5000000",
        "--design-effect 2",
        "--covariate nowhere",
        "--cluster nowhere",
        "--long-delay 30",
        "--fix FREE=VALUE",
        "--free FIXED",
        "--set nothing=1",
        "--range FREE=VALUE,VALUE",
        "--known FREE=VALUE,-1,1e6",
        "--group nowhere",
        "--differ FREE",
        "--pool",
        "--optimizer bfgs",
        "--starts 2",
        "--seed 2",
        "--level 0.9",
        "--bootstrap 2",
        "--calibrate 19",
        "--holdout 2",
    ];

    private static int PairsPerModel =>
        int.TryParse(Environment.GetEnvironmentVariable("TBCAL_PAIRS"), out int pairs) ? pairs : 6;

    public static TheoryData<string> Models => [.. Calibration.Models.Models.Select(model => model.Name)];

    [Fact]
    public void Every_option_of_a_fit_has_a_sample()
    {
        IEnumerable<Option> ofFit = Option.All.Where(option => option.Scope != OptionScope.Job).Except(ForSomeFiles);

        Assert.Empty(ofFit.Select(option => option.Flag).Except(Samples.Select(sample => sample.Split(' ')[0])));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Each_of_two_options_acts_or_is_refused_by_name(string model)
    {
        Assert.Equal(App.Done, Run("init", model, "--out", At("example.toml")).Status);
        Dictionary<string, Outcome> outcomes = [];
        Outcome With(params string[] samples)
        {
            string key = string.Join(' ', samples);
            if (!outcomes.ContainsKey(key))
                outcomes[key] = Quickly(key);
            return outcomes[key];
        }

        string[] samples = Filled(With().Json["parameters"].AsObject());
        var random = new Random(model.Sum(letter => letter));
        List<string> faults = [];
        for (int pair = 0; pair < PairsPerModel; pair++)
        {
            random.Shuffle(samples);
            (string first, string second) = (samples[0], samples[1]);
            Outcome both = With(first, second);
            if (both.Status == App.BadInput)
            {
                // What a table holds may also rule out the example's own likelihood.
                if (!IsNamed(first, both) && !IsNamed(second, both) && !IsNamed("--likelihood", both))
                    faults.Add($"{first} {second} is refused for something else: {both.Errors}");
            }
            else if (both.Errors.Contains("went wrong", StringComparison.Ordinal))
                faults.Add($"{first} {second}: {both.Errors}");
            else if (both.Output == With(first).Output || both.Output == With(second).Output)
                faults.Add($"One of {first} {second} does nothing.");
        }
        Assert.True(faults.Count == 0, string.Join('\n', faults.Distinct()));
    }

    /// <summary>A refusal names the option, by its flag or in words, or what it was given.</summary>
    private static bool IsNamed(string sample, Outcome refusal)
    {
        IEnumerable<string> words = sample.Split(' ', '=', '-', ',').Where(word => word.Length > 3);
        return words.Any(word => refusal.Errors.Contains(word.TrimEnd('s'), StringComparison.OrdinalIgnoreCase));
    }

    private static string[] Filled(JsonObject parameters)
    {
        (string free, JsonNode estimate) = parameters.First(each => !(bool)each.Value["fixed"]);
        string held = parameters.FirstOrDefault(each => (string)each.Value["source"] is "printed" or "assumed").Key;
        string value = Text($"{(double)estimate["estimate"]:G3}");
        return
        [
            .. Samples
                .Where(sample => held is not null || !sample.Contains("FIXED", StringComparison.Ordinal))
                .Select(sample => sample.Replace("FREE", free).Replace("FIXED", held).Replace("VALUE", value)),
        ];
    }

    private Outcome Quickly(string options)
    {
        string[] starts = options.Contains("--starts", StringComparison.Ordinal) ? [] : ["--starts", "1"];
        string[] given = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return Run(["fit", At("example.toml"), .. given, .. starts, "--intervals", "none", "--json", "--out", Out]);
    }
}
