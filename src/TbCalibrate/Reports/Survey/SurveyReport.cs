using TbCalibrate.Results;
using static TbCalibrate.Wording;

namespace TbCalibrate.Reports;

/// <summary>A survey as a page, as documents to hand in, and in brief. All have the same tables.</summary>
internal sealed class SurveyReport(SurveyResult survey)
{
    public const string Name = "survey";

    private const string Documents = "tables";

    /// <summary>Each fit has a folder of its own, which an earlier survey may have filled.</summary>
    private static readonly string[] Folders = ["patient", "system", "total", "treatment", "providers"];

    private readonly SurveyTables tables = new(survey);
    private readonly ProviderSections? providers = SurveyText.Providers(survey);

    private string Title => survey.Title ?? $"Delays in {survey.Delays.Values.First().Data[0].File}";

    private IEnumerable<KeyValuePair<string, FitResult>> Fits =>
        survey.Providers is { } chain ? [.. survey.Delays, new("providers", chain)] : survey.Delays;

    /// <summary>An incomplete survey never replaces an earlier one, but goes into a folder beside it.</summary>
    public static string FolderFor(SurveyResult survey, string folder) =>
        !survey.IsComplete && File.Exists(Path.Combine(folder, Name + ".json"))
            ? Path.Combine(folder, "incomplete")
            : folder;

    public ResultFiles Files(FitOptions options)
    {
        var files = new ResultFiles();
        files.Files[Name + ".json"] = survey.ToJson();
        files.Files["methods.txt"] = Printable(SurveyText.Methods(survey)) + "\n";
        ToPage().AddTo(files, Name, options);

        ToManuscript().AddTo(files, Documents, options);

        files.Outdates.AddRange(
            Folders.SelectMany(folder => FitFiles.None().Outdates.Select(name => $"{folder}/{name}"))
        );
        foreach ((string folder, FitResult fit) in Fits)
        {
            ResultFiles own = FitPage.Files(fit, options);
            files.Inputs.AddRange(own.Inputs);
            foreach ((string name, string text) in own.Files)
                files.Files[$"{folder}/{name}"] = text;
        }
        return files;
    }

    public void Summarise(Synopsis synopsis)
    {
        synopsis.Heading(Title);
        synopsis.Lines([.. survey.Notes, SurveyText.Findings(survey)]);
        if (survey.Warnings.Count > 0)
            synopsis.Line();
        synopsis.Warnings(survey.Warnings);

        CaptionedTable observed = tables.Observed();
        foreach (
            CaptionedTable table in (CaptionedTable[])
                [observed, tables.Exclusions(), tables.Distributions(), .. tables.RiskFactors()]
        )
        {
            synopsis.Lines(["", table.Caption]);
            synopsis.Table(table.Table);
            if (table == observed)
                synopsis.Lines(["", .. table.Notes]);
        }

        if (providers is not null)
        {
            synopsis.Lines(["", ProviderFindings()]);
            synopsis.Table(providers.ByType());
        }
        synopsis.Lines(["", .. Advice()]);
    }

    private static void Add(Page page, CaptionedTable table)
    {
        if (table.Table.Rows.Count == 0)
            return;

        page.Subheading(table.Caption);
        page.Table(table.Table);
        page.Notes(table.Notes);
    }

    private static Figure Of(string delay, Figure figure, string name) =>
        figure with
        {
            Name = $"{delay} {name}",
            Caption = $"{SurveyResult.TitleOf(delay)}. {figure.Caption}",
        };

    /// <summary>With the model's own caution, and what any scenarios would save.</summary>
    private string ProviderFindings() =>
        string.Join(' ', survey.Providers!.Notes.Except(survey.Notes).Prepend(Findings.Of(survey.Providers)));

    private IEnumerable<string> Advice()
    {
        if (survey.Delays.Values.Any(fit => fit.RiskFactors.Count > 0))
            yield break;

        Remedy example = survey.Characteristics is [{ } first, ..]
            ? Option.Covariate.With(first.Column)
            : Option.Covariate.Like("COLUMN");
        yield return $"No risk factor was named. For crude and adjusted ratios, give each one as in {example.Text}.";
    }

    /// <summary>A chart can be drawn only once, so each use has its own.</summary>
    private IEnumerable<Figure> Curves() =>
        from each in survey.Summaries
        let details = each.Value.Overall?.Details
        where details is not null
        from curve in DelaySections.Curves(details)
        select Of(each.Key, curve, "waiting");

    private IEnumerable<Figure> Forests() =>
        from each in survey.Delays
        let forest = DelaySections.Forest(each.Value)
        where forest is not null
        select Of(each.Key, forest, "ratios");

    private Page ToPage()
    {
        var page = new Page(Title, "A patient survey");
        page.Paragraph(SurveyText.Findings(survey), "lead");
        page.Notes(survey.Notes);
        Add(page, tables.Observed());
        WarningText.AddTo(page, survey.Warnings);

        page.Heading("The patients");
        Add(page, tables.Exclusions());
        Add(page, tables.Characteristics());
        Add(page, tables.ByGroup());

        page.Heading("Distributions");
        Add(page, tables.Distributions());
        page.Figures(Curves());

        page.Heading("Risk factors");
        page.Notes(Advice());
        foreach (CaptionedTable table in tables.RiskFactors())
            Add(page, table);
        page.Figures(Forests());

        if (providers is not null)
        {
            providers.AddTo(page);
            page.Paragraph(ProviderFindings());
            page.Figures([providers.Flows()]);
        }

        page.Heading("Methods");
        page.Paragraph(SurveyText.Methods(survey));
        page.Paragraph(
            $"The tables are in {Documents}.docx and {Documents}.xlsx, and the charts in the folder figures. Each fit "
                + $"has its own report and parameter file, in the folders {List(Fits.Select(fit => fit.Key))}.",
            "small"
        );
        return page;
    }

    private Manuscript ToManuscript()
    {
        var manuscript = new Manuscript(Title);
        foreach (string note in survey.Notes)
            manuscript.Paragraph(note);

        manuscript.Heading("Methods");
        manuscript.Paragraph(SurveyText.Methods(survey));
        manuscript.Heading("Results");
        manuscript.Paragraph(SurveyText.Findings(survey));
        if (providers is not null)
            manuscript.Paragraph(ProviderFindings());
        if (survey.Warnings.Count > 0)
            manuscript.Paragraph($"The checks warned that {WarningText.InSentence(survey.Warnings)}. See {Name}.html.");

        CaptionedTable[] all =
        [
            tables.Exclusions(),
            tables.Characteristics(),
            tables.Observed(),
            tables.ByGroup(),
            tables.Distributions(),
            .. tables.RiskFactors(),
        ];
        foreach (CaptionedTable table in all)
            manuscript.Table(table.Name, table.Caption, table.Table, table.Notes);
        foreach (Figure figure in Curves().Concat(Forests()))
            manuscript.Figure(figure);
        providers?.AddTo(manuscript);
        return manuscript;
    }
}
