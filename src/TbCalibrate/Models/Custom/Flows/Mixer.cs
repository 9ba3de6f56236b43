using TbCalibrate.Formulas;

namespace TbCalibrate.Models.Custom;

/// <summary>Works out a value among the people whom a stratum meets, for mix() and all().</summary>
internal sealed class Mixer(Strata strata, EquationBinder binder)
{
    /// <summary>By a call's arguments, the sum over its matrices from a given one on.</summary>
    private readonly Dictionary<(IReadOnlyList<Expression> Call, int Matrix, Scope Scope), Node> sums = [];

    /// <summary>Each matrix in turn weighs the levels of its own stratification.</summary>
    public Node Mix(Formula formula, Reference call, StrataCall mix, Scope scope)
    {
        InputException Error(Message problem) => formula.Error(call.At, problem);

        Dimensions own = mix.Named | mix.Mixed;
        Dimensions unsettled = Dimensions.Of(own.Each.Where(each => scope.People.LevelCount(each) > 1));
        if (!unsettled.IsEmpty)
        {
            throw Error(
                $"this differs by {strata.NamesOf(unsettled)}, so it has no one value for all the people meant here. "
                    + $"Choose a level in square brackets, or add up over the strata with sum()."
            );
        }

        bool canShare = HasPlainWeights(mix);
        Node Weigh(int matrix, Subpopulation met)
        {
            if (matrix == mix.Mixings.Length)
                return binder.Bind(formula, call.Arguments![0], scope with { People = met });

            Mixing mixing = mix.Mixings[matrix];
            Formula[] row = mixing.Weights[met.Levels(mixing.Dimension).First()];
            binder.Count(row.Length, Error);
            Node Term(Formula weight, int level) =>
                binder.Bind(weight, scope) * Later(matrix + 1, met.With(mixing.Dimension, level));
            return EquationBinder.Sum(row.Select(Term));
        }

        Node Later(int matrix, Subpopulation met)
        {
            var key = (call.Arguments!, matrix, scope with { People = met });
            if (!canShare || !sums.TryGetValue(key, out Node? sum))
                sums[key] = sum = Weigh(matrix, met);
            return sum;
        }

        return Weigh(0, scope.People.Keep(own));
    }

    /// <summary>Only then is a sum over the later matrices the same for all who meet a level.</summary>
    private bool HasPlainWeights(StrataCall mix) =>
        mix
            .Mixings.Skip(1)
            .SelectMany(each => each.Weights)
            .All(row => row.All(each => binder.VariationOf(each) == default));
}
