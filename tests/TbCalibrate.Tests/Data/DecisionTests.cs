using System.Text.Json.Nodes;

namespace TbCalibrate.Tests.Data;

/// <summary>Each decision in reading is graded, and a guess that could change the answer asks.</summary>
public class DecisionTests : TableTest
{
    private static readonly string Survey = Lines("sex,TB_time,cough_duration,travel_time,weight_loss", 1, 60, i =>
        $"{"MF"[i % 2]},{11 + i * 7 % 23},{20 + i * 13 % 90},{5 + i * 11 % 40},{i % 3 % 2}"
    );

    [Fact]
    public void A_vague_header_among_other_durations_is_a_guess_with_rivals()
    {
        Tells("[ambiguous-column]|--column delay=cough_duration|--column delay=TB_time", Read("delay", Survey));
        FitResult fit = Fit("delay", At("t.csv"), "--intervals", "none");
        Assert.StartsWith(
            "What follows rests on a guess: \"TB_time\"",
            TbCalibrate.Reports.Findings.Of(fit),
            StringComparison.Ordinal
        );
        ReadingDecision guess = Assert.Single(fit.Data[0].Guesses);

        Assert.Equal(
            (ReadingTopic.Column, "delay", "TB_time", ReadingGrade.Guessed),
            (guess.About, guess.Role, guess.Chosen, guess.Grade)
        );
        Assert.Equal(["cough_duration", "travel_time"], guess.Rivals.Select(rival => rival.Value));
    }

    [Theory]
    [InlineData("delay (weeks),age", "", "plain", "weeks plain")]
    [InlineData("delay,total_delay", "", "plain", "days guessed")]
    [InlineData("q7,q8", "--column delay=q7 --unit delay=hours", "stated", "hours stated")]
    [InlineData("patient_delay_days,travel_time", "", "plain", "days plain")]
    [InlineData("patient_delay,system_delay", "", "guessed", "days guessed")]
    [InlineData("time,age", "", "plain", "days guessed")]
    public void The_column_and_its_unit_are_graded(string header, string options, string column, string unit)
    {
        JsonNode role = Role(
            Account("delay", Lines(header, 1, 40, i => $"{25 + i * 7 % 23},{20 + i * 13 % 50}"), options),
            "delay"
        );
        Assert.Equal(column, (string)role["grade"]);
        Assert.Equal(unit, $"{role["unit"]} {role["unit_grade"]}");
    }

    [Fact]
    public void The_same_delay_in_another_form_is_no_rival() =>
        DoesNotSay(
            "warning",
            Read("delay", Lines("patient_delay,delay_group", 1, 80, i => $"{15 + i % 50},{(15 + i % 50) / 10}")).Errors
        );

    [Theory]
    [InlineData("delay", "patient_delay,system_delay", 1)]
    [InlineData("delay", "onset,first_visit,diagnosis", 1)]
    [InlineData("delay", "duration,onset,diagnosis", 1)]
    [InlineData("delay", "delay,status", 2)]
    [InlineData("pathway", "visits,providers", 1)]
    [InlineData("transmission", "year,population,new cases,notifications", 1)]
    public void Each_rival_gives_another_table_and_confirming_gives_the_same(string model, string header, int rivals)
    {
        static string Cell(string name, int i) =>
            name switch
            {
                "year" => Text($"{1980 + i}"),
                "population" => "100000",
                "status" => i % 5 == 0 ? "0" : "1",
                "visits" or "providers" => Text($"{1 + i % name.Length % 4}"),
                "onset" => Text($"2024-01-{1 + i % 28:00}"),
                "first_visit" or "diagnosis" => Text($"2024-{name.Length - 6:00}-{1 + i * 5 % 28:00}"),
                _ => Text($"{100 + i * name.Length % 17}"),
            };

        string table = Lines(header, 1, 40, i =>
            $"{string.Join(',', header.Split(',').Select(name => Cell(name, i)))}"
        );
        JsonNode guessed = Account(model, table);
        JsonNode guess = Assert.Single(guessed["decisions"].AsArray(), decision => decision["rivals"] is not null);
        Assert.Equal(rivals, guess["rivals"].AsArray().Count);

        string Following(JsonNode remedy)
        {
            Outcome outcome = Read(model, table, $"{remedy["text"]} --json");
            DoesNotSay("[ambiguous-column]", outcome.Errors);
            return (string)outcome.Json["data"][0]["fingerprint"];
        }

        Assert.Equal((string)guessed["fingerprint"], Following(guess["confirmed_by"]));
        Assert.All(guess["rivals"].AsArray(), rival =>
            Assert.NotEqual((string)guessed["fingerprint"], Following(rival["remedy"]))
        );
    }

    [Theory]
    [InlineData("_status", "submitted_via_web", "submitted_via_web")]
    [InlineData("hiv/status", "0", "1")]
    [InlineData("TB status", "1", "2")]
    [InlineData("Status (HIV)", "0", "1")]
    [InlineData("status", "married", "unmarried")]
    public void A_name_with_status_in_it_censors_nobody(string header, string first, string second)
    {
        Outcome outcome = Read(
            "delay",
            Lines($"delay,{header}", 1, 40, i => $"{20 + i % 15},{(i % 3 == 0 ? first : second)}")
        );
        Tells("Used: 40 rows", outcome);
        DoesNotSay("censored", outcome.Errors);
    }

    [Fact]
    public void Nor_does_it_under_a_heading() =>
        DoesNotSay(
            "censored",
            Read("delay", Lines("Timing,Clinical\ndelay,hiv/status", 1, 40, i => $"{20 + i % 15},{i % 2}")).Errors
        );

    [Fact]
    public void A_table_that_cannot_be_read_still_has_an_outline()
    {
        Outcome outcome = Read("delay", "sex,q1,Cough dur.,seen\nM,3,30,2024-01-05\nF,4,41,2024-02-07\n", "--json");
        JsonNode error = JsonNode.Parse(outcome.Output)["error"];

        Tells("It could be --column \"delay=Cough dur.\"", outcome);
        Assert.Null(Role(error, "delay")["column"]);
        Assert.Equal(["Cough dur.", "q1"], Role(error, "delay")["candidates"].AsArray().Select(each => (string)each));
        Assert.Equal(["seen"], Role(error, "end_date")["candidates"].AsArray().Select(each => (string)each));
    }

    [Fact]
    public void A_row_that_is_left_out_has_a_kind_of_reason()
    {
        JsonNode account = Account(
            "transmission",
            "Cases by year\nyear,cases\n2001,30\n2002,\n2003,28\nTotal,58\n",
            "--population 1e5"
        );
        Assert.Equal(["margin", "total", "missing"], account["skipped"].AsArray().Select(rows => (string)rows["kind"]));
    }

    [Fact]
    public void A_covariate_with_a_code_for_no_answer_warns_until_it_is_given()
    {
        string table = Lines("delay,hiv", 1, 60, i => $"{9 + i % 40},{(i % 10 == 0 ? 9 : i % 2)}");
        Tells("[implausible-data]|--missing hiv=9", Read("delay", table, "--covariate hiv"));

        // The delays of 9 days stay.
        Outcome mended = Read("delay", table.Replace("\n10,1", "\n9,1"), "--covariate hiv --missing hiv=9");
        Tells("Used: 54 rows", mended);
        DoesNotSay("[implausible-data]", mended.Errors);
    }

    private static JsonNode Role(JsonNode holder, string name) =>
        holder["outline"]["roles"].AsArray().Single(role => (string)role["role"] == name);
}
