using System.Text.Json.Serialization;
using TbCalibrate.Studies;

namespace TbCalibrate;

/// <summary>A published figure beside the recomputed one.</summary>
public sealed class CheckedClaim
{
    private readonly Claim claim;
    private readonly Agreement agreement;

    internal CheckedClaim(string paper, Claim claim, double computed, bool usesModel)
    {
        this.claim = claim;
        bool canBeChecked = claim.Recorded != Verdict.NeedsData;
        agreement = canBeChecked ? claim.Published.AgreementWith(computed) : Studies.Agreement.None;
        Paper = paper;
        Computed = computed;
        Verdict = Judge(usesModel);
    }

    /// <summary>The paper's short name, such as <c>dye-2012</c>.</summary>
    public string Paper { get; }

    /// <summary>The claim's name within its paper.</summary>
    public string Id => claim.Id;

    /// <summary>What the figure is, with its unit.</summary>
    public string What => claim.What;

    /// <summary>The group of like claims that it belongs to.</summary>
    public string Group => claim.Group.Name;

    /// <summary>The published number, or the limit where the paper gives only that.</summary>
    public double Published => claim.Published.Value;

    /// <summary>The figure as the paper prints it, with any range.</summary>
    public string Printed => claim.Published.Describe();

    /// <summary>The recomputed number; NaN if there is none.</summary>
    public double Computed { get; }

    /// <summary>Computed / published − 1; NaN if nothing was computed, or the published figure is 0.</summary>
    public double RelativeError => Published == 0 ? double.NaN : Computed / Published - 1;

    /// <summary>How the two figures stand to each other.</summary>
    public Verdict Verdict { get; }

    /// <summary>How closely they agree, in words; null if they do not.</summary>
    public string? Agreement =>
        agreement switch
        {
            Studies.Agreement.ToPrintedPrecision => "to the printed precision",
            Studies.Agreement.WithinTolerance => $"within {Wording.Percent(PrintedFigure.Tolerance)}",
            Studies.Agreement.InsideRange => "inside the paper's range",
            Studies.Agreement.OnStatedSide => "on the stated side",
            _ => null,
        };

    /// <summary>The verdict that the claims file expects.</summary>
    public Verdict Recorded => claim.Recorded;

    /// <summary>
    /// Whether the figure is a fair test. It is not if it was calibrated, or if it follows from the data or the
    /// reading that it is to test.
    /// </summary>
    [JsonPropertyName("independent")]
    public bool IsIndependent => claim.IsIndependent && Recorded != Verdict.Calibrated;

    /// <summary>The claim under which the same published figure is counted; null if it is counted here.</summary>
    public string? Repeats => claim.Repeats;

    /// <summary>How closely it agrees, and what is known of why, including what holds for its whole group.</summary>
    public string Note => Sentences(AgreementNote, claim.Note, claim.Group.Note);

    /// <summary>Whether the verdict is the one on record. Any kind of agreement meets a record of reproduced.</summary>
    [JsonIgnore]
    public bool IsAsRecorded => Verdict == Recorded || (Recorded == Verdict.Reproduced && Agrees);

    /// <summary>Whether its file records verdicts. If not, there is only the agreement to speak of.</summary>
    internal bool HasRecord { get; init; }

    /// <summary>The note without its group's.</summary>
    internal string OwnNote => claim.Note;

    internal string GroupNote => claim.Group.Note;

    internal bool IsLimit => claim.Published.IsLimit;

    /// <summary>Whether its error says how near the model comes to the paper.</summary>
    internal bool MeasuresError =>
        Repeats is null
        && !IsLimit
        && double.IsFinite(RelativeError)
        && Verdict is Verdict.Reproduced or Verdict.WithinRange or Verdict.Differs;

    private bool Agrees => Verdict is Verdict.Reproduced or Verdict.WithinRange or Verdict.Arithmetic;

    private string AgreementNote => Agrees ? $"Agrees {Agreement}." : "";

    private static string Sentences(params string[] parts) => string.Join(' ', parts.Where(part => part.Length > 0));

    private Verdict Judge(bool usesModel)
    {
        if (Recorded == Verdict.NeedsData)
            return Verdict.NeedsData;

        // A figure that set a value proves nothing by agreeing, but still shows a fault by ceasing to.
        if (agreement == Studies.Agreement.None)
            return Verdict.Differs;
        if (Recorded == Verdict.Calibrated)
            return Verdict.Calibrated;
        if (!usesModel || Recorded == Verdict.Arithmetic)
            return Verdict.Arithmetic;

        bool isClose = agreement is Studies.Agreement.ToPrintedPrecision or Studies.Agreement.WithinTolerance;
        return isClose ? Verdict.Reproduced : Verdict.WithinRange;
    }
}
