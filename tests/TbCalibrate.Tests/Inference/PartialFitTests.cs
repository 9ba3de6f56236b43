using TbCalibrate.Diagnosis;
using TbCalibrate.Inference;
using TbCalibrate.Problems;

namespace TbCalibrate.Tests.Inference;

/// <summary>Fits that are asked for fewer intervals, or to finish early.</summary>
public class PartialFitTests : InferenceSandbox
{
    private static readonly Parameter[] Parameters = [new("a", 1), new("b", 1), new("c", 1)];

    [Fact]
    public void With_no_intervals_the_estimates_and_errors_stay()
    {
        FitResult fit = Fit(Words("fits/kampala.toml --intervals none"));

        Estimate share = fit.Derived["programme_share"];
        Assert.Equal(EndStatus.Skipped, share.LowerStatus);
        Assert.Null(share.Lower);
        Assert.NotNull(share.StandardError);
        Close(2325.54, fit.Parameters["cohort_size"].Value);
        Assert.True(fit.IsComplete);
    }

    [Fact]
    public void An_interval_that_is_asked_for_alone_is_the_same()
    {
        Estimate withAll = Fit(Words("fits/patna.toml")).Derived["person_days"];

        FitResult fit = Fit(Words("fits/patna.toml --intervals person_days"));

        Estimate alone = fit.Derived["person_days"];
        Close(withAll.Lower.Value, alone.Lower);
        Close(withAll.Gaps[0].To, alone.Gaps[0].To);
        Assert.Equal(EndStatus.Unbounded, alone.UpperStatus);
        Assert.Equal(EndStatus.Skipped, fit.Parameters["cohort_size"].UpperStatus);
    }

    [Theory]
    [InlineData("cohort_siz", "Did you mean|cohort_size")]
    [InlineData("failure", "failure is not estimated")]
    [InlineData("none --intervals p_first", "cannot go with")]
    public void A_name_that_can_have_no_interval_is_refused(string names, string message) =>
        Refuses(message, Words($"fit fits/kampala.toml --intervals {names}"));

    [Fact]
    public void A_wrong_name_is_refused_before_any_evaluation()
    {
        static double Unreachable(double[] _) => throw new InvalidOperationException();

        Assert.Throws<InputException>(() =>
            Calibration.FitFunction(Parameters, Unreachable, new() { Intervals = ["d"] })
        );
    }

    [Fact]
    public void Derived_quantities_keep_their_values_when_the_time_ends_before_their_profiles()
    {
        using var finish = new CancellationTokenSource();
        var objective = new ProblemObjective(Problem.Load(ProblemFile.Read(Project("fits/kampala.toml"))));
        FittedProblem whole = FittedProblem.Run(objective, OneStart, trace: false);
        Optimum optimum = Optimum.Find(objective, OneStart with { Finish = finish.Token });
        long evaluations = optimum.Space.Evaluations;

        finish.Cancel();
        ProfiledFit cut = ProfiledFit.Run(optimum, whole.Quantities, trace: true);

        Assert.Equal(evaluations, optimum.Space.Evaluations);
        Assert.NotEmpty(cut.Quantities);
        Assert.All(cut.Quantities.Zip(whole.Fit.Quantities), pair => Close(pair.Second.Estimate, pair.First.Estimate));
        Assert.All(cut.Quantities, profile => Assert.Equal(EndStatus.Skipped, profile.Lower.Status));
    }

    [Fact]
    public void Finishing_among_the_profiles_keeps_the_ends_found_so_far()
    {
        using var finish = new CancellationTokenSource();
        var progress = new Reporter(step =>
        {
            if (step is { Stage: "Profiling", Done: 1 })
                finish.Cancel();
        });

        FitResult fit = Calibration.FitFunction(
            Parameters,
            Bowl,
            OneStart with
            {
                Finish = finish.Token,
                Progress = progress,
            }
        );

        Assert.True(fit.Converged);
        Matches(fit.Parameters["a"], 3, 3 - Math.Sqrt(Fall), 3 + Math.Sqrt(Fall));
        Assert.Equal(EndStatus.Skipped, fit.Parameters["b"].LowerStatus);
        Says("4 of 6 ends skipped", Message(fit, "incomplete"));
    }

    [Fact]
    public void Finishing_at_any_moment_is_prompt_and_leaves_no_wrong_end()
    {
        const int MostFurtherCalls = 60;
        for (int stopAt = 1; stopAt < 600; stopAt += 13)
        {
            using var finish = new CancellationTokenSource();
            int calls = 0;
            double Counted(double[] p)
            {
                if (++calls == stopAt)
                    finish.Cancel();
                return Bowl(p);
            }

            FitResult fit = FitUnlessCancelled(Counted, OneStart with { Finish = finish.Token });

            Assert.InRange(calls, 0, stopAt + MostFurtherCalls);
            foreach (Estimate estimate in fit?.Parameters.Values.Where(each => each.Upper is not null) ?? [])
                Close(3 + Math.Sqrt(Fall), estimate.Upper);
        }
    }

    [Fact]
    public void Finishing_before_there_is_an_answer_cancels()
    {
        FitOptions options = OneStart with { Finish = new CancellationToken(canceled: true) };

        Assert.Throws<OperationCanceledException>(() => Calibration.FitFunction(Parameters, Bowl, options));
    }

    [Fact]
    public void A_time_limit_before_there_is_an_answer_gives_the_best_point()
    {
        FitResult fit = Calibration.FitFunction(Parameters, Bowl, new() { TimeLimit = TimeSpan.FromTicks(1) });

        Assert.Equal(FitStatus.NotConverged, fit.Outcome);
        Assert.False(fit.IsComplete);
        Assert.Equal(Bowl([1, 1, 1]), fit.LogLikelihood, tolerance: 1e-9);
    }

    private static double Bowl(double[] p) => -p.Sum(value => Math.Pow(value - 3, 2));

    private static FitResult FitUnlessCancelled(Func<double[], double> logLikelihood, FitOptions options)
    {
        try
        {
            return Calibration.FitFunction(Parameters, logLikelihood, options);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    /// <summary>Unlike <see cref="Progress{T}"/>, it acts at once, on the thread that reports.</summary>
    private sealed class Reporter(Action<FitProgress> act) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => act(value);
    }
}
