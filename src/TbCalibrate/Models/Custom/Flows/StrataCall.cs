using TbCalibrate.Formulas;
using static TbCalibrate.Wording;

namespace TbCalibrate.Models.Custom;

/// <summary>What follows the first value in a call of sum, mix or all: stratifications and mixing matrices.</summary>
internal sealed record StrataCall(Dimensions Named, Mixing[] Mixings)
{
    public const string Sum = "sum";
    public const string Mix = "mix";
    public const string All = "all";

    /// <summary>The stratifications of the matrices.</summary>
    public Dimensions Mixed => Dimensions.Of(Mixings.Select(mixing => mixing.Dimension));

    public static StrataCall Read(Formula formula, Reference call, FlowModel model)
    {
        string function = call.Parts.Stem;
        var read = new StrataCall(Dimensions.None, []);
        foreach (Expression argument in call.Arguments!.Skip(1))
        {
            if (function == All)
                throw formula.Error(argument.At, "all takes one value. For one stratification, write I[age=all].");

            string name = (argument as Reference)?.Name ?? "";
            Mixing? mixing = function == Mix ? model.Mixings.FirstOrDefault(each => each.Name == name) : null;
            int dimension = mixing?.Dimension ?? model.Strata.Find(name) ?? throw Misplaced(argument, name);
            if ((read.Named | read.Mixed).Has(dimension))
                throw formula.Error(argument.At, $"{model.Strata[dimension].Name} is given twice. Remove one.");

            read = mixing is null
                ? read with
                {
                    Named = read.Named | Dimensions.Of(dimension),
                }
                : read with
                {
                    Mixings = [.. read.Mixings, mixing],
                };
        }
        return read;

        InputException Misplaced(Expression argument, string name)
        {
            IEnumerable<string> matrices = function == Mix ? model.Mixings.Select(each => each.Name) : [];
            string kinds = function == Mix ? "mixing matrices and stratifications" : "stratifications";
            string remedy = Suggest(name, matrices.Concat(model.Strata.Names));
            return formula.Error(argument.At, $"{function} takes one value, and then only {kinds}. {remedy}");
        }
    }
}
