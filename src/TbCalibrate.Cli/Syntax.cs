using System.CommandLine;
using Flag = System.CommandLine.Option;
using Option = TbCalibrate.Input.Option;

namespace TbCalibrate.Cli;

/// <summary>A command's operands and options as the parser takes them.</summary>
internal sealed class Syntax(IEnumerable<Operand> operands, IEnumerable<Option> options)
{
    private readonly Dictionary<Operand, Argument> arguments = operands.ToDictionary(each => each, ToArgument);
    private readonly Dictionary<Option, Flag> flags = options.ToDictionary(each => each, ToFlag);

    public void AddTo(Command command)
    {
        foreach (Argument argument in arguments.Values)
            command.Arguments.Add(argument);
        foreach (Flag flag in flags.Values)
            command.Options.Add(flag);
    }

    public Arguments Read(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        var words = arguments.ToDictionary(each => each.Key, each => WordsOf(each.Value, parsed));

        // The parser takes a misspelt option for a file name.
        if (words.Values.SelectMany(texts => texts).FirstOrDefault(Usage.LooksLikeOption) is { } misspelt)
            throw Usage.UnknownWord(misspelt, command);

        var given = new OptionValues();
        foreach ((Option option, Flag flag) in flags)
        {
            foreach (string value in ValuesOf(flag, parsed))
            {
                // Where an option's value was left out, the parser takes the next option for it.
                if (Usage.IsOptionOf(command, value))
                    throw option.Error(
                        $"its value is missing, as {value} is an option. Write it as {option.Flag} {option.Shape}."
                    );
                given.Add(option, value);
            }
        }
        return new(given, words);
    }

    private static string[] ValuesOf(Flag flag, ParseResult parsed) =>
        flag switch
        {
            Option<bool> isOn => parsed.GetValue(isOn) ? [""] : [],
            Option<string> one => parsed.GetValue(one) is { } value ? [value] : [],
            _ => parsed.GetValue((Option<string[]>)flag) ?? [],
        };

    private static string[] WordsOf(Argument argument, ParseResult parsed) =>
        [.. parsed.GetResult(argument)?.Tokens.Select(token => token.Value) ?? []];

    private static Argument ToArgument(Operand operand)
    {
        ArgumentArity single = operand.IsOptional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne;
        Argument argument = operand.IsRepeatable
            ? new Argument<string[]>(operand.Name)
            : new Argument<string?>(operand.Name);
        argument.Description = operand.Description;
        argument.Arity = operand.IsRepeatable ? ArgumentArity.OneOrMore : single;
        return argument;
    }

    private static Flag ToFlag(Option option)
    {
        if (option.Form == OptionForm.Switch)
            return new Option<bool>(option.Flag) { Description = option.Description };

        Flag flag = option.IsRepeatable ? new Option<string[]>(option.Flag) : new Option<string>(option.Flag);
        flag.HelpName = option.Shape;
        flag.Description = option.Description + (option.IsRepeatable ? " Repeatable." : "");
        flag.Arity = option.IsRepeatable ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne;
        return flag;
    }
}
