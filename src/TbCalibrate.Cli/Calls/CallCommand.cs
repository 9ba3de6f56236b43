using TbCalibrate.Cli.Commands;

namespace TbCalibrate.Cli.Calls;

/// <summary>
/// Runs another command for the R and Python packages. All that they would otherwise each have to know is here: how
/// options are written, which tables a result has, and how a remedy is worded.
/// </summary>
internal sealed class CallCommand(Func<Verb[]> verbs)
    : Verb("call", "Answer a request of the R or Python package, in JSON.", "call request.json")
{
    private static readonly Operand RequestFile = new("REQUEST.json", "A command with its operands and options.");

    protected override IEnumerable<Operand> Operands => [RequestFile];

    protected override IEnumerable<Option> Options => [];

    protected override int Run(Arguments given, Terminal terminal, CancellationToken stop)
    {
        string path = given.Text(RequestFile)!;
        Request request = Request.Read(path);
        using var files = new RequestFiles(path);
        var answer = new Answer(request, files) { Progress = terminal.Progress };
        int status;
        try
        {
            status = Obey(request, files, answer, stop);
        }
        catch (Exception error)
        {
            answer.Fail(error);
            status = App.ExitStatus(error);
        }
        terminal.Raw(answer.ToJson());
        return status;
    }

    private int Obey(Request request, RequestFiles files, Answer answer, CancellationToken stop)
    {
        // Only a command that has a result can answer.
        Verb[] known = Array.FindAll(verbs(), verb => verb.Takes.Any(option => option.Key == Option.Out.Key));
        string name = request.Command;
        Verb verb = Array.Find(known, each => each.Word == name)
            ?? throw new InputException(
                $"{Wording.Quote(name)} is not a command. {Wording.Suggest(name, known.Select(each => each.Word))}"
            );

        // An answer has the result in every form.
        Option[] taken = [.. verb.Takes.Where(option => option != Option.Json && option != Option.Verbose)];
        if (request.AsksForOptions)
        {
            answer.Describe(taken);
            return App.Done;
        }

        OptionValues options = new RequestOptions(taken, files).Read(request.Options);
        answer.KeepsFiles = options.Has(Option.Out);
        if (!answer.KeepsFiles)
            options.Add(Option.Out, files.Results);
        string[] operands = [.. request.Operands.Select(files.Operand)];
        return verb.Call(operands, options.Add(Option.Json), answer, stop);
    }
}
