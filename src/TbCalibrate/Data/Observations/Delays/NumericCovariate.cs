using System.Globalization;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>A function of a covariate's numbers, with what R calls the result.</summary>
internal sealed record Transform(Func<double, double> Apply, Func<string, string> Name)
{
    public static Transform None { get; } = new(value => value, header => header);

    public static Transform Named(string function, string power)
    {
        if (power.Length > 0)
        {
            int exponent = int.Parse(power, CultureInfo.InvariantCulture);
            return new(value => Math.Pow(value, exponent), header => $"{header}^{power}");
        }

        Func<double, double> apply = function switch
        {
            "log" => Math.Log,
            "log2" => Math.Log2,
            "log10" => Math.Log10,
            _ => Math.Sqrt,
        };
        return new(apply, header => $"{function}({header})");
    }
}

/// <summary>A number, or a function of one, with one ratio for each unit.</summary>
internal sealed class NumericCovariate(Selection selection, Field field, Transform transform)
    : CovariateColumn(selection, field)
{
    /// <summary>
    /// A 0 this many ranges from the data, as for calendar years, would leave the baseline out of reach.
    /// </summary>
    private const double FarthestZero = 5;

    /// <summary>On the scale of the function.</summary>
    private double reference;

    public override string Name => transform.Name(Field.Name);

    public override string Reference => transform == Transform.None ? Exact(reference) : Number(reference);

    public override double? Read(int row)
    {
        double? value = Field.Number(row);
        return value is null || double.IsFinite(transform.Apply(value.Value)) ? value : throw OutOfDomain(row);
    }

    public override void Settle(IReadOnlyList<double> values)
    {
        double[] distinct = [.. values.Distinct().Order()];
        if (distinct.Length == 1)
            throw HasOneValue(Exact(distinct[0]));

        reference = FindReference(distinct.Min(transform.Apply), distinct.Max(transform.Apply));
        Selection.Found(new SlopeRead(Field, Name, distinct));
    }

    public override IEnumerable<Regressor> Regressors(bool withReference) =>
        [new(Identifier(Name), Level: null, value => transform.Apply(value) - reference)];

    public override object Show(double value) => value;

    private double FindReference(double least, double most)
    {
        if (GivenReference is { } given)
        {
            double stated = transform.Apply(Numbers.Parse(given, '.') ?? double.NaN);
            return double.IsFinite(stated) ? stated : throw NotANumber(given);
        }

        double nearest = Math.Clamp(0, least, most);
        if (Math.Abs(nearest) <= FarthestZero * (most - least))
            return 0;

        Selection.Reading.Note(
            $"0 is far from every value of {Quote(Name)}, so the baseline delay is that at {Number(nearest, 7)}. "
                + $"Choose another value with {Option.Reference.Like($"{Field.Name}=VALUE")}."
        );
        return nearest;
    }

    private InputException NotANumber(string given) =>
        new(
            Selection.Name,
            $"the covariate {Quote(Name)} holds numbers, so its reference cannot be {Quote(given)}. Give a number."
        );

    private InputException OutOfDomain(int row) =>
        Field.Error(row, $"gives {Quote(Name)} no value. Correct it, or take the column as it is or cut into bands.");
}

/// <summary>A date, with one ratio for each year.</summary>
internal sealed class DateCovariate(Selection selection, Field field) : CovariateColumn(selection, field)
{
    private const double DaysInYear = 365.25;

    private readonly DayColumn days = new(selection, field, DayColumn.FindOrder(selection, field));
    private int reference;

    public override string Reference => DayColumn.Format(reference);

    public override string Unit => "year";

    public override double? Read(int row) => days.Day(row);

    public override void Settle(IReadOnlyList<double> values)
    {
        reference = (int)values.Min();
        if (values.Max() == reference)
            throw HasOneValue(Reference);
        if (GivenReference is { } given)
            reference = Dates.Parse(given, days.IsDayFirst) ?? throw NotADate(given);
    }

    public override IEnumerable<Regressor> Regressors(bool withReference) =>
        [new(Identifier(Name), Level: null, day => (day - reference) / DaysInYear)];

    public override object Show(double value) => DayColumn.Format((int)value);

    private InputException NotADate(string given) =>
        new(
            Selection.Name,
            $"the covariate {Quote(Name)} holds dates, so its reference cannot be {Quote(given)}. "
                + "Give a date, like 2024-01-01."
        );
}
