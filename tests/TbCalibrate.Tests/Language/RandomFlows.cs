using CsCheck;

namespace TbCalibrate.Tests.Language;

/// <summary>A closed population that moves at random among four compartments, partly by infection.</summary>
internal sealed record RandomFlows(double[] Initial, (int From, int Step, double Rate, bool Infects)[] Flows)
{
    public static readonly string[] Names = ["A", "B", "C", "D"];

    public static Gen<RandomFlows> Generator { get; } =
        Gen.Select(
            Gen.Double[1, 100].Array[4],
            Gen.Select(Gen.Int[0, 3], Gen.Int[1, 3], Gen.Double[0.05, 2], Gen.Bool).Array[2, 6],
            (initial, flows) => new RandomFlows(initial, flows)
        );

    /// <summary>The problem file, with some strata, a formula for those who infect, and more flows.</summary>
    public string Toml(string strata, string infectious, string moreFlows = "")
    {
        IEnumerable<string> compartments = Names.Zip(Initial, (name, people) => Text($"{name} = {people}"));
        IEnumerable<string> flows = Flows.Select(
            (flow, i) =>
            {
                string rate = Text($"{flow.Rate} * k") + (flow.Infects ? $" * {infectious}" : "");
                string to = Names[(flow.From + flow.Step) % Names.Length];
                return Text($"f{i} = {{ from = '{Names[flow.From]}', to = '{to}', rate = '{rate}' }}");
            }
        );
        return $"""
            model = "custom"
            parameters.k = 1
            outputs.first = "total(f0)"
            {strata}
            [compartments]
            {string.Join('\n', compartments)}
            [flows]
            {string.Join('\n', flows)}
            {moreFlows}
            """;
    }
}
