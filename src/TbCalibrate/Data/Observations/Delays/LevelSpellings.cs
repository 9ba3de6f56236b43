using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Warns of levels of a covariate that look like two ways to write one, such as M and male.</summary>
internal static class LevelSpellings
{
    /// <summary>A level with more rows than this is no slip of the keys.</summary>
    private const int MostRowsOfSlip = 3;

    private const int ShortestMisspelt = 5;

    public static void Check(Selection selection, Field field, List<string> levels)
    {
        int Rows(string level) => selection.Table.Index(field.Column).GetValueOrDefault(level)?.Count ?? 0;

        bool IsSlipFor(string level, string other) =>
            level.Length >= ShortestMisspelt
            && level.All(char.IsLetter)
            && other.StartsWith(level[..2], StringComparison.OrdinalIgnoreCase)
            && Math.Abs(level.Length - other.Length) <= 1
            && Nearest(level, [other]) is not null
            && Rows(level) <= MostRowsOfSlip
            && Rows(other) > MostRowsOfSlip * Rows(level);

        bool StandsFor(string level, string other) =>
            Shortens(level, other) || IsSpacedOtherwise(level, other) || IsSlipFor(level, other);

        List<(string Level, string Meant)> pairs = [];
        foreach (string level in levels)
        {
            if (levels.FindAll(other => other != level && StandsFor(level, other)) is [{ } meant])
                pairs.Add((level, meant));
        }

        if (pairs.Count > 0)
            selection.WarnImplausible(TwoSpellings(field, pairs));
    }

    /// <summary>"No" beside "none", II beside III and A beside AB are answers of their own.</summary>
    private static bool Shortens(string level, string other) =>
        other.Length > level.Length + 1
        && other.StartsWith(level, StringComparison.OrdinalIgnoreCase)
        && level.All(char.IsLetter)
        && other.All(char.IsLetter)
        && !level.Equals("no", StringComparison.OrdinalIgnoreCase)
        && !other.All(letter => "IVXABC".Contains(letter, StringComparison.OrdinalIgnoreCase));

    private static bool IsSpacedOtherwise(string level, string other)
    {
        static string Bare(string label) =>
            string.Concat(label.Where((sign, i) => !" ._".Contains(sign) && (sign != '-' || i == label.Length - 1)));

        return !level.Any(char.IsDigit)
            && Bare(level).Equals(Bare(other), StringComparison.OrdinalIgnoreCase)
            && string.CompareOrdinal(level, other) > 0;
    }

    private static Message TwoSpellings(Field field, List<(string Level, string Meant)> pairs)
    {
        string rules = string.Join(',', pairs.Select(pair => $"{pair.Level}:{pair.Meant}"));
        string both = List(pairs.Select(pair => $"{Quote(pair.Level)} beside {Quote(pair.Meant)}"));
        return $"the covariate {Quote(field.Name)} has {both}, and each was taken as a level of its own. "
            + $"If they mean the same, the ratios are wrong: give {Option.Recode.With($"{field.Name}={rules}")}.";
    }
}
