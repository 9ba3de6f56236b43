using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>New texts for some cells of a column, by their old ones, with the ledger's note of the change.</summary>
internal sealed record ColumnEdit(Column Column, Dictionary<string, string> NewTexts, string Note)
{
    private const string NoValue = "NA";
    private const int MostValuesNoted = 6;

    /// <summary>Takes the cells that pass any of some tests, such as "9" or ">=97", for no value.</summary>
    public static ColumnEdit Missing(Column column, ColumnCells cells, IEnumerable<string> codes)
    {
        // Words go first, so that a comparison beside them need not read them as numbers.
        Dictionary<string, string> texts = NewMap();
        foreach (ValueTest test in codes.Select(code => ValueTest.Parse(code, cells)).OrderBy(test => test.Narrows))
            Assign(texts, cells, test, NoValue);

        string note =
            texts.Count == 0
                ? $"No row has {List(codes, "or")} for {Quote(column.Name)}."
                : $"In {Quote(column.Name)}, {Listed(texts.Keys)} was taken as no value: "
                    + $"{RowsWith(texts.Keys, cells)}.";
        return new(column, texts, note);
    }

    /// <summary>
    /// Applies rules such as "M|man:male, F:female, *:other". The first that a cell meets gives its text.
    /// </summary>
    public static ColumnEdit Recode(Table table, Column column, ColumnCells cells, IReadOnlyList<string> given)
    {
        Dictionary<string, string> texts = NewMap();
        foreach (string rule in given.SelectMany(RulesIn))
        {
            int colon = rule.LastIndexOf(':');
            if (colon < 0 || colon == rule.Length - 1)
                throw NotARule(table, column, rule);

            foreach (string old in rule[..colon].Split('|'))
            {
                ValueTest test = ValueTest.Parse(old, cells);
                bool isMet = Assign(texts, cells, test, Accents.Join(rule[(colon + 1)..].Trim()));
                if (!isMet && !test.ReadsNumbers && old.Trim() != "*" && cells.Passing(test).Count == 0)
                    throw cells.NoneHas(old.Trim());
            }
        }
        if (texts.Count == 0)
            throw cells.NoneHas(string.Join(',', given));

        IEnumerable<string> changes = texts
            .GroupBy(each => each.Value, each => each.Key)
            .Select(same => $"{Listed(same)} as {Quote(same.Key)} ({RowsWith(same, cells)})");
        return new(Unlabelled(column), texts, $"{Quote(column.Name)} was recoded: {string.Join("; ", changes)}.");
    }

    /// <summary>
    /// The same rules for another table: for its column of that name, or else one of labels that has a value they name.
    /// </summary>
    public static ColumnRules? ForTable(Table table, ColumnRules given)
    {
        string[] named =
        [
            .. given
                .Rules.SelectMany(RulesIn)
                .SelectMany(rule => rule.Split(':')[0].Split('|', StringSplitOptions.TrimEntries)),
        ];
        bool HasNamedValue(Column column) => !table.IsNumeric(column) && named.Any(table.Index(column).ContainsKey);

        Column? own = table.Named(given.Column) ?? Array.Find(table.Columns, HasNamedValue);
        return own is null || Role.Year.Rank(own) is not null || Role.Population.Rank(own) is not null
            ? null
            : given with
            {
                Column = own.Name,
            };
    }

    /// <summary>Puts the name of its band in place of each number.</summary>
    public static ColumnEdit Cut(Table table, Column column, ColumnCells cells, IReadOnlyList<string> given)
    {
        string limits = string.Join(',', given);
        CutBands bands = CutBands.Parse(limits) ?? throw NotLimits(table, column, limits);
        string[] values = [.. cells.Rows.Keys.Where(cell => !cells.IsMissing(cell) && !Headers.IsTotal(cell))];
        bool areWhole = values.All(cell => cells.Number(cell) is not { } number || double.IsInteger(number));

        Dictionary<string, string> texts = NewMap();
        List<string> sizes = [];
        foreach (
            IGrouping<int, string> band in values.GroupBy(cell => bands.BandOf(cell, cells)).OrderBy(band => band.Key)
        )
        {
            string name = bands.Name(band.Key, areWhole);
            foreach (string cell in band)
                texts[cell] = name;
            sizes.Add($"{Quote(name)} ({RowsWith(band, cells)})");
        }
        return new(
            Unlabelled(column),
            texts,
            $"{Quote(column.Name)} was cut into {(sizes.Count > 0 ? List(sizes) : "no band")}."
        );
    }

    private static string[] RulesIn(string text) =>
        text.Split(
            text.Contains(';') ? ';' : ',',
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );

    /// <summary>A Stata or SPSS file's codes no longer say what the cells hold, nor in which order.</summary>
    private static Column Unlabelled(Column column) =>
        column with
        {
            ValueLabels = new Dictionary<string, string>(),
            Levels = [],
        };

    private static Dictionary<string, string> NewMap() => new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Gives a text to the cells that pass a test and have none yet. Returns whether there were any.</summary>
    private static bool Assign(Dictionary<string, string> texts, ColumnCells cells, ValueTest test, string text)
    {
        int before = texts.Count;
        foreach (string cell in cells.Rows.Keys.Where(cell => !texts.ContainsKey(cell) && test.Passes(cell, cells)))
            texts[cell] = text;
        return texts.Count > before;
    }

    private static string Listed(IEnumerable<string> cells) =>
        List(cells.Order(StringComparer.OrdinalIgnoreCase).Select(Quote), "or", most: MostValuesNoted);

    private static string RowsWith(IEnumerable<string> texts, ColumnCells cells) =>
        Count(texts.Sum(text => cells.Rows[text].Count), "row");

    private static InputException NotARule(Table table, Column column, string rule) =>
        new(
            table.Grid.Name,
            $"{Quote(rule)} is no rule for recoding {Quote(column.Name)}. Write OLD:NEW, as in M:male,F:female. "
                + "If a value has a comma, part the rules with semicolons."
        );

    private static InputException NotLimits(Table table, Column column, string limits) =>
        new(
            table.Grid.Name,
            $"{Quote(column.Name)} cannot be cut at {Quote(limits)}. Give rising numbers, such as 15,40, "
                + "with < before one that belongs to the band above it."
        );
}
