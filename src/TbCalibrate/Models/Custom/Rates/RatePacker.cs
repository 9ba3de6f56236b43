using TbCalibrate.Formulas;
using TbCalibrate.Numerics;
using static TbCalibrate.Models.Custom.RateProgram;

namespace TbCalibrate.Models.Custom;

/// <summary>Target ← a sum of products for <see cref="Op.Add"/>, or else First op Second of the one term.</summary>
internal sealed record Calculation(Op Op, Product[] Terms, int Target);

/// <summary>
/// Turns calculations into instructions. Sums of one shape, such as a compartment's rate in each stratum, are taken
/// four at a time. They are found from the formulas alone, so strata that were written out by hand gain as much.
/// </summary>
/// <remarks>Each sum keeps the order of its terms, so no result depends on how the sums were packed.</remarks>
internal sealed class RatePacker(int registers, int states, IEnumerable<int> steadyRegisters)
{
    /// <summary>Fewer sums than this are quicker one by one than with the gathers that they need.</summary>
    private const int FewestToPack = 3;

    private readonly HashSet<int> steady = [One, .. steadyRegisters];
    private readonly Dictionary<int, Shape> shapes = [];
    private readonly Dictionary<int, int> places = [];
    private readonly Dictionary<Gather, int> gathered = [];
    private int nextBlock = Block.CountFor(registers);

    /// <summary>The spare block lets three sums read four registers.</summary>
    public int Registers => (nextBlock + 1) * Block.Size;

    public List<Product> Terms { get; } = [];

    public List<Gather> Gathers { get; } = [];

    public List<Gather> SteadyGathers { get; } = [];

    /// <summary>Where a register now is. The results of four sums are moved next to each other.</summary>
    public int PlaceOf(int register) => places.GetValueOrDefault(register, register);

    /// <summary>Instructions for calculations that are given in order. They must run after any packed before.</summary>
    public Instruction[] Pack(List<Calculation> calculations)
    {
        foreach (Calculation calculation in calculations)
            shapes[calculation.Target] = ShapeOf(calculation);

        List<Instruction> instructions = [];
        foreach (var level in calculations.GroupBy(each => shapes[each.Target].Depth).OrderBy(level => level.Key))
        {
            int firstGather = Gathers.Count;
            List<Instruction> ofLevel = [.. level.GroupBy(each => shapes[each.Target]).SelectMany(PackAlike)];
            if (Gathers.Count > firstGather)
                instructions.Add(new Instruction(Work.Gather, default, firstGather, Gathers.Count, 0));
            instructions.AddRange(ofLevel);
        }
        return [.. instructions];
    }

    private static int LinearTerms(Calculation sum) => sum.Terms.TakeWhile(term => term.Second == One).Count();

    private Shape ShapeOf(Calculation calculation)
    {
        const long Mixer = 1_099_511_628_211;
        int depth = 0;
        long pattern = 0;
        foreach (Product term in calculation.Terms)
        {
            Shape first = ShapeOf(term.First);
            Shape second = ShapeOf(term.Second);
            depth = Math.Max(depth, Math.Max(first.Depth, second.Depth));
            pattern = unchecked(((pattern + first.Pattern) * Mixer + second.Pattern) * Mixer);
        }
        return new Shape(calculation.Op, calculation.Terms.Length, depth + 1, pattern);
    }

    private Shape ShapeOf(int register)
    {
        if (shapes.TryGetValue(register, out Shape shape))
            return shape;

        bool isState = register >= FirstState && register < FirstState + states;
        if (isState)
            return new Shape(Op.Input, 0, 0, Pattern: 1);
        return new Shape(Op.Input, 0, 0, Pattern: steady.Contains(register) ? 2 : 3);
    }

    private IEnumerable<Instruction> PackAlike(IGrouping<Shape, Calculation> alike)
    {
        if (alike.Key.Op != Op.Add)
            return alike.Select(Function);
        return alike.Chunk(Block.Size).SelectMany(sums => sums.Length < FewestToPack ? sums.Select(Sum) : [Four(sums)]);
    }

    private Instruction Function(Calculation function)
    {
        Product operands = function.Terms[0];
        return new(Work.Function, function.Op, PlaceOf(operands.First), PlaceOf(operands.Second), function.Target);
    }

    private Instruction Sum(Calculation sum)
    {
        int first = Terms.Count;
        foreach (Product term in sum.Terms)
            Terms.Add(new Product(term.Factor, PlaceOf(term.First), PlaceOf(term.Second)));
        return new Instruction(Work.Sum, Op.Add, first, Terms.Count, sum.Target, LinearTerms(sum));
    }

    private Instruction Four(Calculation[] sums)
    {
        int first = Terms.Count;
        int linear = sums.Min(LinearTerms);
        Span<int> factors = stackalloc int[sums.Length];
        Span<int> firsts = stackalloc int[sums.Length];
        Span<int> seconds = stackalloc int[sums.Length];
        for (int k = 0; k < sums[0].Terms.Length; k++)
        {
            for (int lane = 0; lane < sums.Length; lane++)
            {
                Product term = sums[lane].Terms[k];
                factors[lane] = term.Factor;
                firsts[lane] = PlaceOf(term.First);
                seconds[lane] = PlaceOf(term.Second);
            }
            Terms.Add(new Product(SideBySide(factors), SideBySide(firsts), k < linear ? One : SideBySide(seconds)));
        }

        int target = NewBlock();
        for (int lane = 0; lane < sums.Length; lane++)
            places[sums[lane].Target] = target + lane;
        return new Instruction(Work.FourSums, Op.Add, first, Terms.Count, target, linear);
    }

    /// <summary>The first of some neighbouring registers that hold the values of these.</summary>
    private int SideBySide(ReadOnlySpan<int> lanes)
    {
        bool areNeighbours = true;
        bool areSteady = true;
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            areNeighbours &= lanes[lane] == lanes[0] + lane;
            areSteady &= steady.Contains(lanes[lane]);
        }
        if (areNeighbours)
            return lanes[0];

        var gather = new Gather(Target: 0, lanes[0], lanes[1], lanes[2], lanes[^1]);
        if (!gathered.TryGetValue(gather, out int target))
        {
            target = NewBlock();
            gathered.Add(gather, target);
            (areSteady ? SteadyGathers : Gathers).Add(gather with { Target = target });
        }
        return target;
    }

    private int NewBlock() => nextBlock++ * Block.Size;

    /// <summary>Calculations of one depth need none of each other. The pattern is a hash of their operands'.</summary>
    private readonly record struct Shape(Op Op, int Terms, int Depth, long Pattern);
}
