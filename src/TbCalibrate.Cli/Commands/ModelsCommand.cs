namespace TbCalibrate.Cli.Commands;

internal sealed class ModelsCommand()
    : Verb("models", "List the models, or describe one.", "models", "models pathway --set form=logistic")
{
    private static readonly Operand Model = new("MODEL", "The model to describe.") { IsOptional = true };

    protected override IEnumerable<Operand> Operands => [Model];

    protected override IEnumerable<Option> Options => [Option.Set, Option.Json];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        if (given.Text(Model) is { } name)
            Show(Report.Of(CalibrationProblem.FromModel(name).With(given.Options).DescribeModel()), given, terminal);
        else if (given.Options.Has(Option.Set))
            throw Option.Set.Error("a setting is of one model. Give the model's name, or leave the option out.");
        else
            Show(Report.Of(Calibration.Models), given, terminal);
        return App.Done;
    }
}
