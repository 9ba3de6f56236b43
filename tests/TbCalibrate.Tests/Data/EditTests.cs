using TbCalibrate.Data;

namespace TbCalibrate.Tests.Data;

/// <summary>Options that stand in for editing the file.</summary>
public class EditTests : TableTest
{
    private const string Patients = """
        delay,age,sex,hiv,provider,onset
        9,15,M,0,Pvt. clinic,13/01/2024
        20,16,male,1,Pvt. doctor,02/03/2024
        30,40,F,9,PHC,01/07/2024
        40,41,female,1,GH,30/06/2024
        50,,F,0,,05/08/2024
        9,70,M,9,GH,06/08/2024
        """;

    [Theory]
    [InlineData("age<=40", "9 20 30")]
    [InlineData("age<40", "9 20")]
    [InlineData("age>40", "9 40")]
    [InlineData("age>=16 --where age<41", "20 30")]
    [InlineData("age=16-41", "20 30 40")]
    [InlineData("provider=pvt*", "9 20")]
    [InlineData("provider=*doc*", "20")]
    [InlineData("provider=Pvt* --where provider=PHC", "9 20 30")]
    [InlineData("provider!=Pvt* --where provider!=", "9 30 40")]
    [InlineData("onset<2024-07-01", "9 20 40")]
    [InlineData("age>40 --missing 70", "40")]
    [InlineData("sex=male --recode sex=M:male,F:female", "9 9 20")]
    [InlineData("sex=female --recode sex=M:male --recode sex=F:female", "30 40 50")]
    [InlineData("provider=public --recode provider=Pvt*:private,*:public", "9 30 40")]
    [InlineData("age=16-40 --cut age=15,40", "20 30")]
    [InlineData("\"age=40 or more\" --cut age=<40", "9 30 40")]
    [InlineData("age>15 --where \"age=up to 40\" --cut age=40", "20 30")]
    [InlineData("hiv>=0 --missing hiv=9", "9 20 40 50")]
    [InlineData("sex:hiv=F:9", "30")]
    public void Rows_are_chosen_by_their_edited_values(string where, string delays)
    {
        IEnumerable<double> read = Account("delay", Patients, $"--where {where}")["table"]
            .AsArray()
            .SelectMany(row => Enumerable.Repeat((double)row["low"] + 0.5, (int)(double)row["patients"]));
        Assert.Equal(delays, string.Join(' ', read));
    }

    [Fact]
    public void A_label_that_looks_like_a_comparison_is_a_label() =>
        Assert.Equal(
            "2001,5,1000",
            Tidy("transmission", "year,band,cases\n2001,<15,5\n2001,5-9,2\n", "--population 1000 --where band=<15")
        );

    [Theory]
    [InlineData("district")]
    [InlineData("area")]
    public void Districts_that_are_merged_get_the_population_of_both(string header)
    {
        Write("people.csv", $"year,{header},population\n2001,A,1000\n2001,B,2000\n2001,C,4000\n");
        const string Options = "--population people.csv --recode district=B:A --where district=A --sum all";
        Assert.Equal(
            "2001,12,3000",
            Tidy("transmission", "year,district,cases\n2001,A,5\n2001,B,7\n2001,C,9\n", Options)
        );
    }

    [Fact]
    public void The_ledger_shows_each_edit() =>
        Tells(
            "\"hiv\", \"9\" was taken as no value: 2 rows|\"M\" as \"male\" (2 rows)"
                + "|\"up to 40\" (3 rows) and \"over 40\" (2 rows)|1 row without delay <50",
            Read("delay", Patients, "--missing hiv=9 --recode sex=M:male --cut age=40 --where delay<50")
        );

    [Theory]
    [InlineData("--recode sex=mael:male", "no row has \"mael\"|Did you mean \"male\"")]
    [InlineData("--recode sex=male", "OLD:NEW")]
    [InlineData("--recode sx=M:male", "no column \"sx\" to recode")]
    [InlineData("--missing hv=9", "no column \"hv\"")]
    [InlineData("--cut age=40,15", "rising numbers")]
    [InlineData("--cut sex=3", "line 2, column \"sex\"|is not a number")]
    [InlineData("--where sex!=mle", "no row has \"mle\"")]
    [InlineData("--where age>100", "no row has age >100")]
    [InlineData("--where age", "COLUMN=VALUE")]
    public void A_slip_is_refused(string options, string message)
    {
        Outcome outcome = Read("delay", Patients, options);
        Assert.Equal(2, outcome.Status);
        Tells(message, outcome);
    }

    [Fact]
    public void A_band_that_a_limit_would_split_is_refused() =>
        Tells("both sides of 20", Read("delay", "delay,age\n5,0-14\n6,15-24\n", "--where age<20"));

    [Fact]
    public void Flags_a_problem_file_and_the_library_read_alike()
    {
        const string Flags = "--covariate age --cut age=40 --missing delay=50 --recode sex=M:male --where sex!=F";
        string expected = (string)Account("delay", Patients, Flags)["fingerprint"];
        string problem = Write(
            "p.toml",
            """
            format = 1
            model = "delay"
            [[data]]
            file = "t.csv"
            covariates = ["age"]
            cut = { age = [40] }
            missing = { delay = [50] }
            recode = { sex = "M:male" }
            where = { sex = "!=F" }
            """
        );
        var options = new DataOptions
        {
            Covariates = ["age"],
            Cut = [("age", "40")],
            Missing = ["delay=50"],
            Recode = [("sex", "M:male")],
            Where = [("sex", "!=F")],
        };

        Assert.Equal(expected, (string)Run("read", problem, "--json").Json["data"][0]["fingerprint"]);
        Assert.Equal(
            expected,
            CalibrationProblem.FromModel("delay").WithDataFile(At("t.csv"), options).Fit().Data[0].Fingerprint
        );
    }

    [Fact]
    public void A_name_in_two_unicode_forms_is_one_group()
    {
        string file = Project("tests/TbCalibrate.Tests/Data/Cases/two-unicode-forms.csv");
        foreach (string name in (string[])["H\u00E0 N\u1ED9i", "Ha\u0300 No\u0323\u0302i", "H\u00E0 N\u00F4\u0323i"])
            Assert.Equal(
                130,
                (int)Run("read", "delay", file, "--where", $"district={name}", "--json").Json["data"][0]["rows"]
            );
    }

    /// <summary>The right forms are those of Python's unicodedata.normalize.</summary>
    [Theory]
    [InlineData("Nguye\u0302\u0303n", "Nguy\u1EC5n")]
    [InlineData("Ma\u0306\u0323t", "M\u1EB7t")]
    [InlineData("\u0438\u0306 \u304B\u3099", "\u0439 \u304C")]
    [InlineData("\u0301x\u0301", "\u0301x\u0301")]
    public void Accents_are_joined_to_their_letters(string apart, string joined) =>
        Assert.Equal(joined, Accents.Join(apart));
}
