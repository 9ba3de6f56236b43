using TbCalibrate.Models;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Steps;

/// <summary>What a scenario changes, in a sentence.</summary>
internal static class ScenarioWords
{
    private const int Digits = 7;

    /// <summary><paramref name="model"/> has words for its own parameters and for its programme's.</summary>
    public static string Of(ScenarioSpec scenario, Model model)
    {
        string Describe(string name)
        {
            IEnumerable<ParameterDefinition> known = model.Parameters.Concat(model.Programme?.Parameters ?? []);
            ParameterDefinition? definition = known.FirstOrDefault(each => each.Name == name);
            if (scenario.Courses.GetValueOrDefault(name) is { } course)
            {
                IEnumerable<string> points = course.Years.Zip(course.Values, (year, each) =>
                    $"{Text(each)} in {Exact(year)}"
                );
                return $"{Uncapitalised(definition?.Label ?? name)} is {List(points)}";
            }
            NumberOrFormula value = scenario.Set[name];
            return value.Formula is null && definition?.InWords is { } words
                ? words(value.Number)
                : $"{name} is {Text(value)}";
        }

        string changes = string.Join("; ", scenario.Set.Keys.Select(Describe).DefaultIfEmpty("nothing changes"));
        string from = scenario.From is { } start ? $"From {Number(start, Digits)}" : "From the start";
        string ramp = model is YearlyModel ? Count(scenario.Over, "year") : Number(scenario.Over);
        return scenario.Over > 0 ? $"{from}, brought in over {ramp}: {changes}." : $"{from}: {changes}.";
    }

    private static string Text(NumberOrFormula value) => value.Formula?.Text ?? Number(value.Number, Digits);
}
