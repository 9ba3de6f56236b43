using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Models.Delay;

namespace TbCalibrate.Problems;

/// <summary>Patients' delays.</summary>
internal sealed class PatientDelaysReader : ObservationReader
{
    private readonly WholeTables<DelayTable> tables = new((rows, levelNames) => new DelayTable(rows, levelNames));

    public override DataKind Kind => DataKind.Delays;

    public override bool TakesPatientOptions => true;

    public override IReadOnlyList<Role> Roles(OutputDefinition output) => DelayRoles.All;

    public override Observations Read(ReadRequest request)
    {
        DataSpec data = request.Data;
        DelayTable table = tables.Read(request, DelayRoles.All);
        DelaySample sample = data.Ungrouped is null ? table.Sample : table.ReadGroup(request.Selection);
        DelayFamily family = ((DelayModel)request.Model).Family;
        var likelihood = new DelayLikelihood(family, sample.WithDesignEffect(data.DesignEffect));
        if (data.Likelihood is { } given && given.Text != likelihood.Name)
            throw NotTheDistribution(given);

        double logDays = sample.Delays.Sum(delay => delay.Count * Math.Log(1 + delay.Recorded.Low));
        return new Observations(request.Output, likelihood, Requests: [], Axis: "days", Unit: "patients")
        {
            IsCategorical = true,
            Tidy = TidyDelays.Of(sample),
            Hints = { [Hint.TypicalDelay] = Math.Exp(logDays / likelihood.Count) },
        };
    }

    private static InputException NotTheDistribution(Entry given) =>
        given.Error(
            $"the delays' distribution is the likelihood. Choose it with "
                + $"{Option.Set.With("distribution=lognormal")}, gamma or weibull."
        );
}
