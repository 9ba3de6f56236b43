using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>A parameter that changes over time, with a value for each of some rising years.</summary>
internal sealed record ScheduleSpec(string Parameter, Place Place, double[] Years, NumberOrFormula[] Values)
{
    public static ScheduleSpec Read(string parameter, Entry entry)
    {
        entry.Only("years", "values");
        double[] years = [.. entry.Require("years", "[1940, 1950]").List.Select(year => year.Number)];
        NumberOrFormula[] values = [.. entry.Require("values", "[0, 0.5]").List.Select(NumberOrFormula.Read)];
        if (years.Length == 0 || years.Length != values.Length)
            throw Unmatched(entry, years.Length, values.Length);

        for (int i = 1; i < years.Length; i++)
        {
            if (years[i] <= years[i - 1])
                throw OutOfOrder(entry);
        }
        return new(parameter, entry.Place, years, values);
    }

    private static InputException Unmatched(Entry entry, int years, int values) =>
        entry.Error(
            $"there are {Count(years, "year")} and {Count(values, "value")}. "
                + "Give one value for each year, and at least one."
        );

    private static InputException OutOfOrder(Entry entry) =>
        entry.Error(
            "the years do not rise. Put them in order, each once; "
                + "for a jump, use two close years such as 1949.99 and 1950."
        );
}
