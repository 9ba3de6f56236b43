using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;

namespace TbCalibrate.Problems;

/// <summary>Studies' summaries of their delays.</summary>
internal sealed class DelayStudiesReader : ObservationReader
{
    private readonly WholeTables<StudyTable> tables = new((rows, levelNames) => new StudyTable(rows, levelNames));

    public override DataKind Kind => DataKind.Studies;

    public override IEnumerable<Option> Takes => [Option.Covariate, Option.Reference];

    public override IReadOnlyList<Role> Roles(OutputDefinition output) => StudyRoles.All;

    public override Observations Read(ReadRequest request)
    {
        DataSpec data = request.Data;
        RefuseOptionsOfSurveys(data);
        StudyTable table = tables.Read(request, StudyRoles.All);
        StudyEffects[] studies = data.Ungrouped is null ? table.Studies : table.ReadGroup(request.Selection);
        var likelihood = new StudiesLikelihood(studies, table.Design, table.HasTwoDelays);

        double logMedian = studies.Average(study => (study.First ?? study.Second)!.Value.Value);
        var found = new Observations(request.Output, likelihood, Requests: [], Axis: "study", Unit: "median days")
        {
            IsCategorical = true,
            Tidy = TidyDelays.Of(studies, table.Design, table.HasTwoDelays),
            Hints = { [Hint.TypicalDelay] = Math.Exp(logMedian) },
        };
        if (table.HasTwoDelays)
            found.Hints[Hint.TwoDelays] = 1;
        return found;
    }

    private static void RefuseOptionsOfSurveys(DataSpec data)
    {
        data.Likelihood?.OneOf("normal");
        if (data.DesignEffect != 1)
        {
            throw new InputException(
                data.Place,
                "a design effect does not apply to a table of studies. Divide each study's patients by its own."
            );
        }
    }
}
