using CsCheck;
using TbCalibrate.Numerics;

namespace TbCalibrate.Tests.Core;

public class RangeAndRoleTests : Sandbox
{
    [Fact]
    public void The_band_of_a_quantity_that_can_be_negative_is_not_on_the_log_scale()
    {
        FitResult fit = Fit(Project("tests/TbCalibrate.Tests/Core/through-zero.toml"));

        Projection projection = fit.Projections[0];
        int at = projection.At.ToList().IndexOf(7);
        Band band = projection.Curves[0].Robust;
        Close(fit.Derived["x20"].Reported.Lower.Value, band.Lower[at], tolerance: 0.05);
        Close(fit.Derived["x20"].Reported.Upper.Value, band.Upper[at], tolerance: 0.05);
    }

    [Fact]
    public void A_value_that_is_moved_stays_in_its_range_and_a_small_shift_is_itself() =>
        ForAll(Gen.Select(Gen.Double[0.01, 0.99], Gen.Double[-5, 5]), 200, each =>
        {
            (double value, double shift) = each;
            foreach (
                ValueRange range in (ValueRange[])
                    [ValueRange.Share, ValueRange.NotNegative, new(double.NegativeInfinity, 1)]
            )
            {
                Assert.InRange(range.Move(value, shift), range.Low, range.High);
                Assert.Equal(shift, (range.Move(value, 1e-7 * shift) - value) / 1e-7, 1e-3);
            }
        });

    [Fact]
    public void An_estimate_has_its_role_and_the_interval_that_is_reported()
    {
        var parameters = Json("fit", Project("fits/netherlands.toml"))["parameters"];

        Assert.Equal("robust", (string)parameters["contact_rate"]["reported"]["kind"]);
        Assert.Equal(
            (double)parameters["contact_rate"]["robust"]["upper"],
            (double)parameters["contact_rate"]["reported"]["upper"]
        );
        Assert.Equal("nuisance", (string)parameters["dispersion"]["role"]);
        Assert.Equal("profile", (string)parameters["dispersion"]["reported"]["kind"]);
        Assert.Null(parameters["cure"]["reported"]);
    }

    [Fact]
    public void A_name_of_the_users_gives_no_role()
    {
        string problem = Extend("fits/kampala.toml", "derived = { own_difference = 'mean_doctors - 1' }");

        Assert.Equal(EstimateRole.Model, Fit(problem).Derived["own_difference"].Role);
    }

    [Theory]
    [InlineData("transmission data/netherlands.csv --years 1951-1989", true)]
    [InlineData("fits/netherlands.toml", false)]
    public void A_range_holds_what_the_user_did_not_free_and_says_so(string problem, bool isHeld)
    {
        FitResult fit = Fit([.. Words(problem), "--range", "contact_trend=-0.05,0", "--intervals", "none"]);

        Assert.Equal(isHeld, fit.Parameters["contact_trend"].Fixed);
        Assert.Equal(
            isHeld,
            fit.Notes.Any(note => note.StartsWith("contact_trend is not estimated", StringComparison.Ordinal))
        );
    }
}
