using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>A table that was read for a country, with its ledger.</summary>
/// <param name="Written">Its path, as the user gave it.</param>
/// <param name="File">Its bytes.</param>
/// <param name="Reading">What became of its rows and columns.</param>
internal sealed record CountrySource(string Written, InputFile File, Reading Reading)
{
    /// <summary>Whether it is one of WHO's downloads.</summary>
    public bool IsWhos { get; init; }
}

/// <summary>The yearly figures of one country or province, gathered from any number of tables.</summary>
internal sealed class CountryFigures
{
    private const int MostYearsNamed = 6;

    private readonly Dictionary<Indicator, SortedDictionary<int, double>> values = [];
    private readonly Dictionary<Indicator, CountrySource> latestSources = [];
    private readonly Dictionary<(Indicator, int Year), CountrySource> origins = [];

    /// <summary>What the place is called, if a table says.</summary>
    public string? Name { get; set; }

    public List<CountrySource> Sources { get; } = [];

    /// <summary>An indicator's values by year; none if no table has it.</summary>
    public SortedDictionary<int, double> this[Indicator indicator] => values.GetValueOrDefault(indicator) ?? [];

    public static string ListYears(IEnumerable<int> years) =>
        List(years.Distinct().Select(year => Exact(year)), most: MostYearsNamed);

    public bool Has(Indicator indicator) => this[indicator].Count > 0;

    public double? In(int year, Indicator indicator) =>
        this[indicator].TryGetValue(year, out double value) ? value : null;

    /// <summary>The last table that gave a value of an indicator.</summary>
    public CountrySource? SourceOf(Indicator indicator) => latestSources.GetValueOrDefault(indicator);

    /// <summary>Whether a year's figure comes from no earlier a table than another figure of that year.</summary>
    public bool IsLater(Indicator indicator, Indicator other, int year) =>
        Sources.IndexOf(origins[(indicator, year)]) >= Sources.IndexOf(origins[(other, year)]);

    /// <summary>A later table's value takes the place of an earlier one's.</summary>
    public void Set(Indicator indicator, int year, double value, CountrySource source)
    {
        values.TryAdd(indicator, []);
        values[indicator][year] = value;
        origins[(indicator, year)] = source;
        latestSources[indicator] = source;
    }

    /// <summary>For a figure that goes with one whose leaving out is named.</summary>
    public void Remove(Indicator indicator, int year) => this[indicator].Remove(year);

    /// <summary>Leaves out some figures, and names them. The reason follows "It is" and "They are".</summary>
    public void LeaveOut(Indicator indicator, IEnumerable<int> years, Message reason)
    {
        int[] present = [.. years.Where(this[indicator].ContainsKey)];
        foreach (IGrouping<CountrySource, int> ofTable in present.GroupBy(year => origins[(indicator, year)]))
        {
            double unit = indicator.Kind == IndicatorKind.Share ? 100 : 1;
            string Cell(int year) => $"{Exact(year)} ({Number(unit * this[indicator][year], 7)})";

            string cells = List(ofTable.Select(Cell), most: MostYearsNamed);
            string subject = ofTable.Count() == 1 ? "It is" : "They are";
            Warn(ofTable.Key, indicator, $"was left out for {cells}. {subject} {reason}.");
        }
        Array.ForEach(present, year => Remove(indicator, year));
    }

    /// <summary>Warns of an indicator's column. The words follow its header.</summary>
    public void Doubt(Indicator indicator, Message words) => Warn(latestSources[indicator], indicator, words);

    private static void Warn(CountrySource source, Indicator indicator, Message words)
    {
        string header = source.Reading.Columns.GetValueOrDefault(indicator.Name) ?? indicator.Name;
        string file = Path.GetFileName(source.File.Name);
        source.Reading.Warn(FitWarning.ImplausibleData, $"In {file}, {Quote(header)} {words}");
    }
}
