using MathNet.Numerics.Statistics;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>Looks for two unread columns that lie round a series' figures in some rows, as its bounds would.</summary>
internal sealed class UnreadBounds(Selection selection, SeriesColumns columns, int[] rows)
{
    private const int FewestRowsForBounds = 3;

    /// <summary>An interval's upper half is within this factor of its lower half, on the log scale.</summary>
    private const double MostLopsided = 3;

    /// <summary>Its upper end is within this factor of its lower end.</summary>
    private const double WidestInterval = 10;

    private Field Figures => columns.First;

    public void Doubt()
    {
        Column[] unread = [.. selection.Unexplained.Where(column => selection.Table.IsNumeric(column))];
        for (int i = 1; i < unread.Length; i++)
        {
            if (DoubtIfBounds(unread[i - 1], unread[i]) || DoubtIfBounds(unread[i], unread[i - 1]))
                return;
        }
    }

    private bool DoubtIfBounds(Column low, Column high)
    {
        if (!LieRoundFigures(low, high))
            return false;

        selection.LeaveOut(high, "could be an upper bound");
        selection.Doubt(
            low,
            $"with {Quote(high.Name)} lies round {Quote(Figures.Name)} in every row, as bounds do",
            $"If they are its 95% bounds, give {Remedies.Column("low", low).And(Remedies.Column("high", high))}."
        );
        return true;
    }

    /// <summary>The rates of women and men lie round that of both, and are not bounds.</summary>
    private bool LieRoundFigures(Column low, Column high)
    {
        if (Role.NamesOneSex(low) || Role.NamesOneSex(high))
            return false;

        List<double> balances = [];
        foreach (int row in rows)
        {
            if (NumberAt(row, low) is not { } least || NumberAt(row, high) is not { } most)
                continue;
            double value = NumberAt(row, Figures.Column) ?? double.NaN;
            if (!(least <= value && value <= most && most <= WidestInterval * least))
                return false;
            if (least < value && value < most)
                balances.Add(Math.Log(most / value) / Math.Log(value / least));
        }
        return balances.Count >= FewestRowsForBounds && balances.Median() is > 1 / MostLopsided and < MostLopsided;
    }

    private double? NumberAt(int row, Column column)
    {
        string text = selection.Text(row, column);
        return columns.AreCounts ? Numbers.Guess(text) : Numbers.Parse(text, '.') ?? Numbers.Parse(text, ',');
    }
}
