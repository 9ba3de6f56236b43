using System.Text.RegularExpressions;
using static TbCalibrate.Wording;

namespace TbCalibrate.Data;

/// <summary>
/// A folder of WHO's downloads. Each is known by its headers, whatever it is called. Other files are left alone, and of
/// several versions of one download the latest is read.
/// </summary>
internal sealed partial class WhoFolder
{
    /// <summary>WHO's largest download is a few megabytes, so a much larger file is something else.</summary>
    private const long LargestFile = 50_000_000;

    private static readonly string[] TextExtensions = [".csv", ".tsv", ".txt"];
    private static readonly string[] WorkbookExtensions = [".xlsx", ".xls"];

    private readonly TableReader tables;
    private readonly string folder;
    private readonly ReadOptions options;
    private readonly OrderedDictionary<WhoLayout, Download> chosen = [];
    private readonly List<string> notes = [];

    /// <summary>The years that a condition on the list of countries leaves out, as one on the year does.</summary>
    private HashSet<string> yearsNotChosen = [];

    public WhoFolder(TableReader tables, string folder, ReadOptions options)
    {
        this.tables = tables;
        this.folder = folder;
        this.options = options;
        List<Download> downloads = FindDownloads();
        foreach (WhoLayout layout in WhoLayout.All)
            Choose(layout, downloads.FindAll(download => layout.Matches(download.Table)));
        if (!chosen.ContainsKey(WhoLayout.Burden) && !chosen.ContainsKey(WhoLayout.Notifications))
            throw NoDownloads();
    }

    /// <summary>The rows that the user chose, in the download that lists the countries.</summary>
    public Selection Countries()
    {
        Selection selection = Open(chosen.GetAt(0).Value.Path);
        foreach (Filter filter in options.Where)
            selection.Keep(filter);
        return selection;
    }

    public void ReadInto(CountryFigures figures, string written)
    {
        Selection countries = Countries();
        Column codes = countries.Table.Named(WhoDictionary.Code)!;
        string[] found = [.. countries.Rows.Select(row => countries.Text(row, codes)).Distinct()];
        if (found.Length != 1)
        {
            InputException error = NotOneCountry(found);
            error.Outliner = countries.Reading.Outline;
            throw error;
        }

        figures.Name = CountryNames.In(countries) ?? found[0];
        yearsNotChosen = YearsNotChosen(countries, codes, found[0]);
        int earliest = int.MinValue;
        foreach ((WhoLayout layout, Download download) in chosen)
        {
            Read(layout, download, found[0], figures, written, earliest);
            if (layout == WhoLayout.Burden && figures.Has(Indicator.Population))
                earliest = figures[Indicator.Population].Keys.First();
        }

        foreach (WhoLayout missing in WhoLayout.All.Except(chosen.Keys).Except([WhoLayout.Inventories]))
            notes.Add($"The folder has no file of WHO's {missing.Name}.");
        CountrySource main = figures.SourceOf(Indicator.Cases) ?? figures.Sources[0];
        notes.ForEach(note => main.Reading.Note(note));
    }

    private static HashSet<string> YearsNotChosen(Selection countries, Column codes, string code)
    {
        Column years = countries.Table.Named(Role.Year.Name)!;
        return [.. countries.Table.Index(codes)[code].Except(countries.Rows).Select(row => countries.Text(row, years))];
    }

    private static bool IsWorkbook(string path) => HasExtension(path, WorkbookExtensions);

    private static bool HasExtension(string path, string[] extensions) =>
        extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>WHO names a download after its day, as in TB_outcomes_2025-11-27.csv. Empty if there is none.</summary>
    private static string DateIn(string path) => Date().Match(Path.GetFileName(path)).Value;

    private static string WithoutDate(string path) => Date().Replace(Path.GetFileNameWithoutExtension(path), "");

    private static bool IsEarlierVersion(string path, Download other) =>
        DateIn(path).Length > 0
        && WithoutDate(path) == WithoutDate(other.Path)
        && string.CompareOrdinal(DateIn(path), DateIn(other.Path)) <= 0;

    private static int LastYear(Table table) =>
        table.Index(table.Named(Role.Year.Name)!).Keys.Max(label => Periods.Year(label)) ?? 0;

    [GeneratedRegex("[12][0-9]{3}-[01][0-9]-[0-3][0-9]")]
    private static partial Regex Date();

    private void Read(
        WhoLayout layout,
        Download download,
        string code,
        CountryFigures figures,
        string written,
        int earliest
    )
    {
        if (!download.Table.Index(download.Table.Named(WhoDictionary.Code)!).ContainsKey(code))
            return;

        Selection selection = Open(download.Path);
        selection.Keep(new Filter(WhoDictionary.Code, [code]));
        layout.PassOverOtherRows(selection);
        Column years = selection.Table.Named(Role.Year.Name)!;
        foreach (int row in selection.Rows.Where(row => yearsNotChosen.Contains(selection.Text(row, years))))
            selection.PassOver(row, "of other years");

        string path = Path.Combine(written, Path.GetFileName(download.Path));
        var table = new CountryTable(
            selection,
            new(path, tables.Open(download.Path), selection.Reading) { IsWhos = true }
        );
        table.TakeColumns(layout);
        table.ReadInto(figures, earliest);
        selection.Close();
    }

    /// <summary>
    /// The rows are chosen afterwards, so that every country of a batch shares one reading of the file.
    /// </summary>
    private Selection Open(string path) => tables.Select(path, "", options with { Where = [] }, Indicator.Roles);

    private List<Download> FindDownloads()
    {
        List<Download> downloads = [];
        foreach (string path in TableFiles().OrderBy(IsWorkbook))
        {
            // A workbook is slow to open, so one that its name shows to be superseded is not.
            if (IsWorkbook(path) && downloads.Find(other => IsEarlierVersion(path, other)) is { } later)
                notes.Add(PassedOver(path, later.Path));
            else if (TryOpen(path) is { } table && WhoLayout.All.Any(layout => layout.Matches(table)))
                downloads.Add(new(path, table));
        }
        return downloads;
    }

    private string[] TableFiles()
    {
        static bool MayBeDownload(FileInfo file) =>
            (HasExtension(file.Name, TextExtensions) || IsWorkbook(file.Name)) && file.Length is > 0 and <= LargestFile;

        try
        {
            IEnumerable<FileInfo> files = new DirectoryInfo(Disk.Locate(folder)).EnumerateFiles().Where(MayBeDownload);
            return [.. files.Select(file => Path.Combine(folder, file.Name)).Order(StringComparer.Ordinal)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(folder, "this folder cannot be read. Check its permissions.");
        }
    }

    /// <summary>A file that is no table may be anything, unless it is named as WHO names its downloads.</summary>
    private Table? TryOpen(string path)
    {
        try
        {
            Table table = Open(path).Table;
            return table.Has(WhoDictionary.Code) && table.Has(Role.Year.Name) ? table : null;
        }
        catch (InputException error)
        {
            if (Path.GetFileName(path).StartsWith("TB_", StringComparison.Ordinal))
                notes.Add($"{Path.GetFileName(path)} could not be read: {error.MessageWithFlags}");
            return null;
        }
    }

    private void Choose(WhoLayout layout, List<Download> versions)
    {
        if (versions.Count == 0)
            return;

        Download latest = versions
            .OrderByDescending(version => LastYear(version.Table))
            .ThenByDescending(version => DateIn(version.Path), StringComparer.Ordinal)
            .ThenByDescending(version => version.Table.Rows.Length)
            .First();
        chosen[layout] = latest;
        notes.AddRange(versions.Except([latest]).Select(version => PassedOver(version.Path, latest.Path)));
    }

    private static string PassedOver(string path, string later) =>
        $"{Path.GetFileName(path)} was not read, as {Path.GetFileName(later)} is the same download and no older.";

    private InputException NoDownloads() =>
        new(
            folder,
            "this folder holds neither WHO's burden estimates (with the column e_pop_num) nor its case notifications "
                + "(c_newinc). Save them here from WHO's page of TB data, or give the path of a table of your own."
                + string.Concat(notes.Select(note => " " + note))
        );

    private InputException NotOneCountry(string[] codes) =>
        new(
            folder,
            $"the rows are of {Exact(codes.Length)} countries. Choose one, as with "
                + $"{Option.Where.With($"iso3={codes.FirstOrDefault("VNM")}")}; tbcal batch {Option.By} iso3 fits "
                + $"each."
        );

    private sealed record Download(string Path, Table Table);
}
