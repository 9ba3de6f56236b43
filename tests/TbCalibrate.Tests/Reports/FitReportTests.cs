using TbCalibrate.Models;
using TbCalibrate.Problems;
using TbCalibrate.Reports;

namespace TbCalibrate.Tests.Reports;

public class FitReportTests : Sandbox
{
    private string Page => Contents(Out)["report.html"];

    [Fact]
    public void A_report_opens_with_what_was_learnt_and_ends_with_the_machinery()
    {
        Fit(Project("fits/netherlands.toml"));

        // 1 − exp(−0.0216) is 2.1%.
        string[] inOrder =
        [
            "Transmission fell by 2.1% a year",
            "<svg",
            "class=\"warning\"",
            "<th>95% robust interval",
            "Profile interval",
            "<h2>Profiles",
            "<h2>Provenance",
        ];
        int[] places = [.. inOrder.Select(part => Page.IndexOf(part, StringComparison.Ordinal))];
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
        DoesNotSay("contact_", Page[..places[1]]);
    }

    [Fact]
    public void A_trend_that_could_go_either_way_is_not_called_a_rise_or_a_fall()
    {
        int[] cases = [1010, 985, 1003, 996, 1021, 978, 1008, 993];
        string rows = string.Join('\n', cases.Select((count, i) => $"{2010 + i},{count},1000000"));

        Outcome outcome = Run("fit", "transmission", Write("t.csv", "year,cases,population\n" + rows), "--out", Out);

        Says("cannot tell whether transmission rose or fell", outcome.Output);
    }

    [Fact]
    public void A_gap_is_said_in_words()
    {
        Fit(Project("fits/patna.toml"));

        Says("90 patients (68 to no limit, but not 116 to 182)", Page);
    }

    [Fact]
    public void A_title_names_the_place_and_the_years_and_not_the_file()
    {
        string rows = string.Join(
            '\n',
            Enumerable.Range(0, 8).Select(i => $"North,{2010 + i},{1000 - 31 * i + i % 2 * 9},1000000")
        );

        Fit("transmission", Write("t.csv", "province,year,cases,population\n" + rows), "--intervals", "none");

        Says("<h1>Incidence in North, 2010-2017</h1>", Page);
    }

    [Fact]
    public void A_table_lends_its_own_title()
    {
        Fit("pathway", Write("t.csv", "Visits in the northern clinics\ndoctors,patients\n1,30\n2,21\n3,9\n4,4\n"));

        Says("<h1>Visits in the northern clinics</h1>", Page);
    }

    [Fact]
    public void Every_phrase_is_of_a_quantity_that_its_model_has() => Assert.All(FieldWords.ByModel, phrases =>
        {
            Model model = Catalogue.Find(phrases.Key).Create(Settings.Defaults);
            string[] names =
            [
                .. model.Parameters.Select(each => each.Name),
                .. model.Derived.Select(each => each.Name),
            ];
            Assert.All(phrases.Value, phrase => Assert.Contains(phrase.Quantity, names));
        });
}
