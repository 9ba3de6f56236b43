namespace TbCalibrate.Data;

/// <summary>Reads covariates as R's formulas have them: a + b, a:b and a*b, of columns or functions of one.</summary>
internal static class CovariateTerms
{
    /// <summary>Each product doubles the terms.</summary>
    private const int MostCrossed = 5;

    /// <summary>
    /// Each term as its variables, main effects first. A header that has such signs in it stays whole.
    /// </summary>
    public static List<string[]> Parse(Table table, IEnumerable<string> given)
    {
        IEnumerable<string[]> terms = given
            .SelectMany(text => Split(table, text, '+'))
            .SelectMany(product => Cross(table, product));
        return [.. terms.OrderBy(variables => variables.Length)];
    }

    private static List<string[]> Cross(Table table, string product)
    {
        string[] factors = Split(table, product, '*');
        if (factors.Length > MostCrossed)
            throw TooManyCrossed(table, product);

        List<string[]> terms = [];
        foreach (string[] variables in factors.Select(factor => Split(table, factor, ':')))
            terms = [.. terms, variables, .. terms.Select(earlier => earlier.Concat(variables).ToArray())];
        return terms;
    }

    private static string[] Split(Table table, string text, char sign)
    {
        if (table.Columns.Any(column => column.Names.Contains(text.Trim(), StringComparer.OrdinalIgnoreCase)))
            return [text.Trim()];

        List<string> parts = [];
        int depth = 0;
        int start = 0;
        for (int i = 0; i < text.Length; i++)
        {
            depth += text[i] == '(' ? 1 : (text[i] == ')' ? -1 : 0);
            if (text[i] == sign && depth == 0)
            {
                parts.Add(text[start..i].Trim());
                start = i + 1;
            }
        }

        parts.Add(text[start..].Trim());
        return parts.Contains("") ? [text.Trim()] : [.. parts];
    }

    private static InputException TooManyCrossed(Table table, string product) =>
        new(
            table.Grid.Name,
            $"{Wording.Quote(product)} crosses more than {Wording.Exact(MostCrossed)} columns. "
                + "Name the interactions that you want, as in a:b."
        );
}
