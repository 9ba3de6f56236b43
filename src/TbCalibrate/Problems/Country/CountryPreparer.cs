using TbCalibrate.Data;
using TbCalibrate.Models.Country;

namespace TbCalibrate.Problems;

/// <summary>How a problem reaches the country model's reading of its data.</summary>
internal sealed class CountryPreparer : Preparer
{
    protected override string Model => CountryModel.Name;

    public override Preparation Prepare(ProblemSpec spec, TableReader tables) => CountryProblem.Prepare(spec, tables);

    public override List<string> Values(ProblemSpec spec, TableReader tables, string column) =>
        new CountryReader(tables).Values(spec.Data[0], column);

    public override string? TitleOf(ProblemSpec spec, TableReader tables) =>
        new CountryReader(tables).NameOf(spec.Data[0]);
}
