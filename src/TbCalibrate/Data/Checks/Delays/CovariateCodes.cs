using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Looks for a questionnaire's codes in a covariate that is fitted as a number.</summary>
internal static class CovariateCodes
{
    private const int MostCodes = 6;

    /// <summary>The answers to a question with few choices are numbered no higher than this.</summary>
    private const int HighestAnswer = 4;

    /// <summary>The usual codes beside such answers, for "does not apply", "refused" and "not known".</summary>
    private static readonly double[] SmallCodes = [-99, -9, 7, 8, 9, 77, 88, 97, 98, 99];

    public static void Check(Selection selection, SlopeRead read)
    {
        Remedy asLevels = Option.Covariate.Like($"factor({read.Field.Name})");
        double[] values = read.Values;
        if (CodesBesideAnswers(values) is { Length: > 0 } codes)
        {
            selection.WarnImplausible(
                $"the covariate {Quote(read.Name)} has only {List(values.Select(Exact))}, and was fitted as a number, "
                    + $"with one ratio for each unit. If {List(codes, "or")} is a code for no value, give "
                    + $"{Remedies.Missing(read.Field.Column, codes)}; for a ratio for each value, {asLevels}."
            );
        }
        else if (FarCode(values) is { } code)
        {
            selection.WarnImplausible(
                $"the covariate {Quote(read.Name)} has {Exact(code)}, far from its other values. If that is a code "
                    + $"for no value, give {Option.Missing.With(Exact(code))}."
            );
        }
        else if (values.Length is > 2 and <= MostCodes && Array.TrueForAll(values, double.IsInteger))
        {
            selection.Reading.Note(
                $"{Quote(read.Name)} was taken as a number, with one ratio for each unit. If its values are codes, "
                    + $"give {asLevels}."
            );
        }
    }

    private static string[] CodesBesideAnswers(double[] values)
    {
        double[] answers = [.. values.Except(SmallCodes)];
        bool areAnswers =
            answers.Length is >= 2 and <= HighestAnswer
            && answers.All(answer => double.IsInteger(answer) && answer is >= 0 and <= HighestAnswer)
            && answers[^1] - answers[0] == answers.Length - 1;
        return areAnswers ? [.. values.Except(answers).Select(Exact)] : [];
    }

    /// <summary>A usual code that lies further from the other values than they do from each other.</summary>
    private static double? FarCode(double[] values)
    {
        double extreme = Math.Abs(values[0]) > values[^1] ? values[0] : values[^1];
        double gap = Math.Abs(extreme - (extreme == values[0] ? values[1] : values[^2]));
        bool standsApart = values.Length > 2 && gap > values[^1] - values[0] - gap;
        return standsApart && DelaySense.IsCode(Math.Abs(extreme)) ? extreme : null;
    }
}
