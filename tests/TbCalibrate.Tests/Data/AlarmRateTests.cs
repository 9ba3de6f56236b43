using System.Globalization;
using MathNet.Numerics.Distributions;
using Xunit.Abstractions;

namespace TbCalibrate.Tests.Data;

/// <summary>
/// How often the checks alarm on simulated tables, sound and faulty. TBCAL_TABLES sets the number of each kind.
/// Surveys have 40 to 300 patients, a median of 14 to 70 days and a sigma of 0.6 to 1.2.
/// </summary>
public class AlarmRateTests(ITestOutputHelper log) : Sandbox
{
    private static readonly int Tables = int.Parse(
        Environment.GetEnvironmentVariable("TBCAL_TABLES") ?? "40",
        CultureInfo.InvariantCulture
    );

    private static readonly string[] Questions =
    [
        "weight_loss",
        "night_sweats",
        "chest_pain",
        "owns_phone",
        "hiv_status",
        "q12",
    ];
    private static readonly string[] Outcomes = ["diagnosed", "lost_to_follow_up", "outcome", "is_complete", "ltfu"];

    [Theory]
    [InlineData("unit", "days are unlikely")]
    [InlineData("entry", "day of entry")]
    [InlineData("censoring", "still waiting")]
    [InlineData("codes", "fitted as a number")]
    [InlineData("rival", "was guessed")]
    [InlineData("part year", "part of a year")]
    public void A_check_is_quiet_on_sound_tables_and_finds_its_fault(string check, string words)
    {
        double ShareWarned(bool isFaulty) =>
            Enumerable
                .Range(0, Tables)
                .Average(seed =>
                {
                    var random = new Random(2 * seed + (isFaulty ? 1 : 0));
                    string file = Write(
                        "t.csv",
                        check == "part year" ? Series(random, isFaulty) : Survey(random, check, isFaulty)
                    );
                    var options = new DataOptions { Covariates = check == "codes" ? ["x"] : [] };
                    DataReading reading = CalibrationProblem
                        .FromModel(check == "part year" ? "transmission" : "delay")
                        .WithDataFile(file, options)
                        .Read();
                    return reading.Warnings.Any(warning => warning.Message.Contains(words, StringComparison.Ordinal))
                        ? 1
                        : 0;
                });

        (double alarms, double found) = (ShareWarned(isFaulty: false), ShareWarned(isFaulty: true));
        log.WriteLine(Text($"{check}: {alarms:P1} of sound tables, {found:P1} of faulty ones"));
        Assert.InRange(alarms, 0, 0.05);
        Assert.InRange(found, 0.8, 1);
    }

    private static string Survey(Random random, string check, bool isFaulty)
    {
        double logMedian = Math.Log(14) + random.NextDouble() * Math.Log(5);
        double sigma = 0.6 + 0.6 * random.NextDouble();
        double meanCount = 0.5 + 3 * random.NextDouble();
        double Days() => Math.Ceiling(LogNormal.Sample(random, logMedian, sigma));
        string Any(string[] headers) => headers[random.Next(headers.Length)];

        (string Header, Func<FormattableString> Row) design = (check, isFaulty) switch
        {
            ("unit", _) => ("duration", () => $"{Math.Round(Days() / (isFaulty ? 7 : 1))}"),
            ("entry", true) => ("delay,days_at_enrolment", () => EnteredWhileWaiting(random, Days)),
            ("entry", false) => ("delay," + Any(["baseline_weight", "days_at_enrolment", "baseline_score"]), () =>
                $"{Days()},{random.Next(1, 70)}"
            ),
            ("censoring", _) => ($"delay,cough,{Any(isFaulty ? Outcomes : Questions)}", () =>
                $"{Days()},{random.Next(2)},{Math.Sign(random.Next(5))}"
            ),
            ("codes", true) => ("delay,x", () => $"{Days()},{(random.Next(12) == 0 ? 9 : random.Next(2))}"),
            ("codes", false) => ("delay,x", () => $"{Days()},{Poisson.Sample(random, meanCount)}"),
            (_, true) => (Any(["time", "days", "total_delay"]) + "," + Any(["cough_duration", "system_delay"]), () =>
                $"{Days()},{Days()}"
            ),
            _ => (
                Any(["delay", "patient_delay", "symptom_duration"])
                    + ","
                    + Any(["travel_time", "days_in_hospital", "age"]),
                () => $"{Days()},{Days()}"
            ),
        };
        return string.Join(
            '\n',
            Enumerable.Range(0, random.Next(40, 301)).Select(_ => Text(design.Row())).Prepend(design.Header)
        );
    }

    private static FormattableString EnteredWhileWaiting(Random random, Func<double> days)
    {
        while (true)
        {
            (double delay, int entry) = (days(), random.Next(40));
            if (entry <= delay)
                return $"{delay},{entry}";
        }
    }

    /// <summary>Ten years, with a column that says how much of each was reported.</summary>
    private static string Series(Random random, bool isFaulty)
    {
        int partYear = isFaulty ? random.Next(10) : -1;
        int form = random.Next(3);
        string Row(int i)
        {
            int weeks = i == partYear ? random.Next(10, 48) : random.Next(52, 54);
            string[] marks =
            [
                Text($"{weeks}"),
                i == partYear ? "yes" : "no",
                i == partYear ? "January to June only" : Remark(),
            ];
            return Text($"{2010 + i},{Poisson.Sample(random, 20 * weeks)},1000000,{marks[form]}");
        }
        string Remark() => ((string[])["", "final", "audited in March", "new forms"])[random.Next(4)];

        string header = "year,cases,population," + ((string[])["weeks_reported", "partial", "remarks"])[form];
        return string.Join('\n', Enumerable.Range(0, 10).Select(Row).Prepend(header));
    }
}
