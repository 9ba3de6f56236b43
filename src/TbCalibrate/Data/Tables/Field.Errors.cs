using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

// What a field says of a cell that it cannot read.
internal sealed partial class Field
{
    private InputException Error(int row, Column column, Message problem, bool isOfOneRow = true) =>
        new(grid.Place(row).InColumn(column.Name), $"{Quote(grid.Text(row, column.Index))} {problem}")
        {
            IsOfOneRow = isOfOneRow,
        };

    private InputException Negative(int row, Column column, double value, Kind kind)
    {
        string problem = $"is negative. {(kind == Kind.Count ? "A count" : "It")} must be 0 or more.";
        bool mayBeCode = value == -1 || Exact(-value).All(digit => digit is '9' or '8' or '7');
        Message remedy = mayBeCode
            ? Message.Of($" If it is a code for no value, give {Option.Missing.With(Exact(value))}.")
            : "";
        return Error(row, column, problem + remedy);
    }

    /// <summary>Null unless the cell holds the label of a Stata or SPSS file's code.</summary>
    private InputException? IsLabel(int row, Column column)
    {
        string text = grid.Text(row, column.Index);
        if (column.ValueLabels.FirstOrDefault(each => each.Value == text).Key is not { } code)
            return null;
        return Error(
            row,
            column,
            $"is the label of the code {code}. If it stands for no value, give "
                + $"{Option.Missing.With($"{column.Name}={code}")}; if the code is the number itself, give "
                + $"{Option.Recode.With($"{column.Name}={code}:{code}")}."
        );
    }

    private InputException NotARange(int row) =>
        IsLabel(row, Column)
        ?? Error(
            row,
            "is not a number or a range. Write it like 3, 1-2 or 5+; "
                + "if a spreadsheet turned a range into a date, format the column as text."
        );

    private InputException NotANumber(int row, Column column, string text)
    {
        if (IsLabel(row, column) is { } labelled)
            return labelled;
        if (Numbers.Parse(text, '.') is null && Numbers.Parse(text, ',') is null)
            return Error(
                row,
                column,
                "is not a number. Correct it, or leave the cell empty or NA if the value is missing."
            );
        return Error(
            row,
            column,
            $"has another decimal mark than the rest of its column, or than {Option.Decimal} says. Write them all "
                + $"alike."
        );
    }

    private InputException NotWhole(int row, Column column)
    {
        Message problem = "is not a whole number, as a count must be. Correct it";
        if (selection.Knows("rate"))
            problem += $"; if the column holds rates, give {Remedies.Column("rate", column)}";
        if (Numbers.Parse(grid.Text(row, column.Index), ',') is not null)
            problem += $"; if the mark parts thousands, give {Option.Decimal.With("comma")}";
        return Error(row, column, $"{problem}.");
    }

    private InputException MarkInDoubt(int row, Column column, double withPoint, double withComma) =>
        Error(
            row,
            column,
            $"could be {Wording.Number(withPoint, 9)} or {Wording.Number(withComma, 9)}. Say which mark is the "
                + $"decimal one with {Option.Decimal.With("point")} or {Option.Decimal.With("comma")}.",
            isOfOneRow: false
        );

    private InputException WrongUnit(string kind, string choices) =>
        new(
            Place.In(grid.Name).InColumn(Column.Name),
            $"{Quote(givenUnit!)} is not a unit {kind}. Give {Option.Unit} with {choices}."
        );
}
