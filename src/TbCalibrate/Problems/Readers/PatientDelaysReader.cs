using TbCalibrate.Data;
using TbCalibrate.Likelihoods;
using TbCalibrate.Models;
using TbCalibrate.Models.Delay;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Patients' delays.</summary>
internal sealed class PatientDelaysReader : ObservationReader
{
    private readonly WholeTables<DelayTable> tables = new((rows, levelNames) => new DelayTable(rows, levelNames));

    public override DataKind Kind => DataKind.Delays;

    public override IEnumerable<Option> Takes =>
        [Option.StudyEnd, Option.Covariate, Option.Reference, Option.LongDelay, Option.Heaping, Option.Cluster];

    public override IReadOnlyList<Role> Roles(OutputDefinition output) => DelayRoles.All;

    public override Observations Read(ReadRequest request)
    {
        DataSpec data = request.Data;
        DelayTable table = tables.Read(request, DelayRoles.All);
        DelaySample sample = data.Ungrouped is null ? table.Sample : table.ReadGroup(request.Selection);
        if (data is { Ungrouped: null, DesignEffect: 1 })
            table.CheckForClusters();

        var model = (DelayModel)request.Model;
        if (model.HasSameDay == true && !SameDay.CanBeToldApart(table.Sample))
            throw NoSameDay(request.Selection);

        bool hasSameDay = model.HasSameDay ?? table.HasManyZeros;
        if (table.Heaping is { } heaping)
        {
            sample = heaping.Band(sample, keepsSameDay: hasSameDay);
            request.Selection.Reading.Warn(FitWarning.HeapedData, Heaped(request.Selection, table.Sample, heaping));
        }

        var likelihood = new DelayLikelihood(model.Family, sample.WithDesignEffect(data.DesignEffect));
        if (data.Likelihood is { } given && given.Text != likelihood.Name)
            throw NotTheDistribution(given);

        double logDays = sample.Delays.Sum(delay => delay.Count * Math.Log(1 + delay.Recorded.Low));
        var found = new Observations(request.Output, likelihood, Requests: [], Axis: "days", Unit: "patients")
        {
            IsCategorical = true,
            Patients = table,
            Tidy = TidyDelays.Of(sample),
            Hints = { [Hint.TypicalDelay] = Math.Exp(logDays / likelihood.Count) },
        };
        if (hasSameDay)
            found.Hints[Hint.SameDay] = sample.Where(delay => delay.IsSameDay).Patients / likelihood.Count;
        return found;
    }

    private static Message Heaped(Selection selection, DelaySample sample, Heaping heaping)
    {
        const int Examples = 3;

        IEnumerable<string> piles = heaping
            .Piles(sample)
            .Take(Examples)
            .Select(pile => $"{Number(Math.Round(pile.Patients))} at {Number(pile.Days, 3)} days");
        return $"In {selection.ShortName}, the answers are heaped on whole {heaping.Describe()}: of "
            + $"{Number(sample.Patients, 7)}, there are {List(piles)}. The fit allows for that: it takes each "
            + $"answer to lie anywhere in a band that rounding would not take it out of. The observed figures "
            + $"are of the answers as given, so they may sit on a pile. If the answers are exact, give "
            + $"{Option.Heaping.With("none")}.";
    }

    private static InputException NoSameDay(Selection selection) =>
        new(
            selection.Name,
            "a share with no delay needs a table in which 0 days stands apart, and no delay went unrecorded. "
                + "Leave out the setting same_day."
        );

    private static InputException NotTheDistribution(Entry given) =>
        given.Error(
            $"the delays' distribution is the likelihood. Choose it with "
                + $"{Option.Set.With("distribution=lognormal")}, gamma, weibull or loglogistic."
        );
}
