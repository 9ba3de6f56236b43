using TbCalibrate.Results;

namespace TbCalibrate.Reports;

/// <summary>What a model says in its own way, in place of the usual parts of a report or beside them.</summary>
internal abstract class OwnReport
{
    private static readonly OwnReport[] All = [new CountryOwnReport(), new ProvidersOwnReport()];

    protected abstract string Model { get; }

    /// <summary>Null for a model whose report has only the usual parts.</summary>
    public static OwnReport? For(FitResult fit) => Array.Find(All, report => report.Model == fit.Model);

    /// <summary>The title; null for the usual one.</summary>
    public virtual string? Title(FitResult fit) => null;

    /// <summary>The opening sentences of a usable fit; null for the usual ones.</summary>
    public virtual string? Findings(FitResult fit) => null;

    /// <summary>
    /// Adds all that stands above the estimates, warnings included. False if it leaves that to the page.
    /// </summary>
    public virtual bool AddOpening(Page page, FitResult fit, FitDetails details) => false;

    /// <summary>Sentences that stand for the usual main ones, before those on scenarios and doubts.</summary>
    public virtual IEnumerable<string> MainSentences(FitResult fit) => [];

    /// <summary>Figures to stand before the usual ones.</summary>
    public virtual IEnumerable<Figure> Figures(FitResult fit) => [];

    /// <summary>Adds sections between the warnings and the estimates of the usual page.</summary>
    public virtual void AddSections(Page page, FitResult fit) { }

    /// <summary>What the methods say of the model.</summary>
    public virtual string? Methods(FitResult fit) => null;

    /// <summary>Adds to what the terminal shows, after the estimates.</summary>
    public virtual void AddTo(Synopsis synopsis, FitResult fit) { }

    /// <summary>Whether a note speaks of this fit's data alone, so that a batch does not repeat it.</summary>
    public virtual bool IsOfOwnData(FitResult fit, string note) => false;

    /// <summary>The page of a batch; null for the usual one.</summary>
    public virtual Page? PageOf(BatchResult batch) => null;

    /// <summary>The table of a batch's groups; null for the usual one.</summary>
    public virtual TextTable? TableOf(BatchResult batch) => null;
}
