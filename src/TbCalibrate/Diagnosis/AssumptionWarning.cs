using TbCalibrate.Inference;
using TbCalibrate.Problems;
using static TbCalibrate.Wording;

namespace TbCalibrate.Diagnosis;

/// <summary>Judges the refits with other assumed values, and says in one warning which answers hang on which.</summary>
internal sealed class AssumptionWarning
{
    /// <summary>
    /// A move of more than this share of the way to an interval's end, about a standard error, matters.
    /// </summary>
    private const double MoveThatMatters = 0.5;

    /// <summary>So does a standard error that is this many times as large.</summary>
    private const double WideningThatMatters = 1.3;

    /// <summary>An answer that gets to this many times its usual size has run off without limit.</summary>
    private const double RunawayFactor = 1e3;

    private const int MostDescribed = 2;
    private const int MostAnswersNamed = 12;

    private readonly FittedProblem fitted;
    private readonly Answer[] answers;
    private readonly ProblemLabels labels;

    /// <summary>The assumptions that matter, the weightiest first.</summary>
    private readonly List<Dependence> found = [];

    public AssumptionWarning(FittedProblem fitted, Answer[] answers, ILookup<ProblemParameter, Variation> variations)
    {
        this.fitted = fitted;
        this.answers = answers;
        labels = new(fitted.Problem);
        if (variations.Count == 0)
            return;

        double leastAllowed = LeastAllowedLogLikelihood();
        found.AddRange(
            variations
                .Select(refits => Judge(refits.Key, [.. refits], leastAllowed))
                .OfType<Dependence>()
                .OrderByDescending(dependence => dependence.Size)
        );
    }

    public IEnumerable<FitWarning> Warnings() =>
        found.Count == 0 ? [] : [new(FitWarning.DependsOnAssumption, Compose()) { Brief = ComposeBriefly() }];

    public Dictionary<string, Premise[]> Premises()
    {
        Dictionary<string, Premise[]> byAnswer = [];
        foreach (Dependence dependence in found)
        {
            foreach (Move move in dependence.Moves)
                byAnswer.TryAdd(answers[move.Answer].Name, [new(dependence.Parameter.Name, Place: null)]);
        }
        return byAnswer;
    }

    private static Message Remedy(ProblemParameter parameter)
    {
        if (!parameter.IsOfData)
            return $"or free it ({Option.Free.With(parameter.Name)}), best with outside knowledge of it "
                + $"({Option.Known}).";

        (double low, double high) = parameter.Range!.Value;
        return $"and compare with {Option.Fix.With($"{parameter.Name}={Number(low)}")} and {Number(high)}.";
    }

    /// <summary>
    /// A value that the data rule out is no threat. Errors in streaks rule out less than they seem to.
    /// </summary>
    private double LeastAllowedLogLikelihood()
    {
        double threshold = Math.Pow(ProfiledFit.Threshold(fitted.Options.Level), 2);
        return fitted.Optimum.LogLikelihood - new StreakCheck(fitted).Inflation * threshold / 2;
    }

    private Dependence? Judge(ProblemParameter parameter, Variation[] variations, double leastAllowed)
    {
        // Modelled data cannot judge a value of their own, so all of its range counts.
        IEnumerable<Variation> allowed = variations.Where(each =>
            parameter.IsOfData || each.LogLikelihood > leastAllowed
        );
        Move[] moves = [.. allowed.SelectMany(Moves).Where(move => move.Size > MoveThatMatters)];
        if (moves.Length > 0)
        {
            // The model's first parameter is its main one, and the value that the data like best is the most telling.
            Move shown = moves.MinBy(move => (move.Size <= 1, move.Answer, -move.Variation.LogLikelihood))!;
            return new(
                parameter,
                moves.Max(move => move.Size),
                DescribeMove(parameter, shown, variations),
                moves,
                shown.Answer
            );
        }

        Variation widest = variations.MaxBy(variation => variation.Widening)!;
        if (widest.Widening <= WideningThatMatters)
            return null;

        string effect = $"At {Number(widest.Value)}, a standard error is {Number(widest.Widening, 2)} times as large.";
        return new(parameter, widest.Widening - WideningThatMatters + MoveThatMatters, effect, [], ShownAnswer: null);
    }

    private IEnumerable<Move> Moves(Variation variation) =>
        answers.Select((answer, index) => new Move(variation, index, answer.ShareOfWayTo(variation.Answers[index])));

    private string DescribeMove(ProblemParameter parameter, Move move, Variation[] variations)
    {
        Answer answer = answers[move.Answer];
        double[] values =
        [
            answer.Value,
            .. variations.Select(each => each.Answers[move.Answer]).Where(double.IsFinite),
        ];
        double usualSize = Math.Max(Math.Abs(answer.Value), Math.Abs(answer.Upper ?? answer.Lower ?? 0));
        string top = values.Max() > RunawayFactor * usualSize ? "no limit" : Number(values.Max(), 3);
        string allowed = parameter.IsOfData ? "" : ", which the data allow";
        return $"At {Number(move.Variation.Value)}{allowed}, {labels.InSentence(answer.Name)} is "
            + $"{Number(move.Variation.Answers[move.Answer], 3)} and not {Number(answer.Value, 3)}; "
            + $"across the range it runs from {Number(values.Min(), 3)} to {top}.";
    }

    private string DescribeAssumption(ProblemParameter parameter)
    {
        (double low, double high) = parameter.Range!.Value;
        return $"{labels.InSentence(parameter.Name)}, which is fixed at {Number(parameter.Value)} and might be "
            + $"{Number(low)} to {Number(high)}";
    }

    private Message ComposeBriefly()
    {
        Dependence main = found[0];
        string others =
            found.Count > 1 ? $" It also hangs on {List(found.Skip(1).Select(each => each.Parameter.Name))}." : "";
        return $"The answer hangs on {DescribeAssumption(main.Parameter)}. {main.Effect}{others} Report it as "
            + $"conditional, {Remedy(main.Parameter)}";
    }

    private Message Compose()
    {
        Dependence[] described = [.. found.Take(MostDescribed)];
        List<Message> sentences = [];
        foreach (Dependence dependence in described)
        {
            string opening = sentences.Count == 0 ? "The answer hangs" : "It also hangs";
            sentences.Add($"{opening} on {DescribeAssumption(dependence.Parameter)}.");
            sentences.Add(dependence.Effect);
        }

        string[] furtherAssumptions = [.. found.Skip(MostDescribed).Select(each => each.Parameter.Name)];
        if (furtherAssumptions.Length > 0)
            sentences.Add($"It hangs less on {List(furtherAssumptions)}.");

        IEnumerable<int> moved = found.SelectMany(each => each.Moves).Select(move => move.Answer).Distinct().Order();
        IEnumerable<int> notYetNamed = moved.Where(answer => described.All(each => each.ShownAnswer != answer));
        string[] furtherAnswers = [.. notYetNamed.Select(answer => answers[answer].Name)];
        if (furtherAnswers.Length > 0)
            sentences.Add($"Also moved: {List(furtherAnswers, most: MostAnswersNamed)}.");

        string condition = found.Count == 1 ? "it" : "these values, above all the first";
        sentences.Add(
            $"The intervals leave this out. Report them as conditional on {condition}, {Remedy(found[0].Parameter)}"
        );
        return Message.Join(" ", sentences);
    }

    /// <summary>How far one refit moves the answer in one place, as a share of the way to its interval's end.</summary>
    private sealed record Move(Variation Variation, int Answer, double Size);

    /// <summary>
    /// An assumption that matters, with its effect in a sentence and the answer that the sentence names.
    /// </summary>
    private sealed record Dependence(
        ProblemParameter Parameter,
        double Size,
        string Effect,
        Move[] Moves,
        int? ShownAnswer
    );
}
