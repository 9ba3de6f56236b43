using TbCalibrate.Numerics;

namespace TbCalibrate.Models;

/// <summary>A model's parameters as schedules and a scenario move them through time.</summary>
internal sealed class ParameterPath<T>(RunPlan plan, int count)
    where T : struct, IScalar<T>
{
    private readonly T[] inputs = new T[
        count + plan.Schedules.Sum(schedule => schedule.Years.Length) + plan.Changes.Length
    ];

    /// <summary>For each parameter its course, or null if nothing moves it.</summary>
    private readonly Course?[] courses = [.. Enumerable.Range(0, count).Select(each => Course.Of(plan, each))];

    public T[] Values { get; } = new T[count];

    public bool Varies { get; } = plan.Schedules.Length + plan.Changes.Length > 0;

    private Course[] Moving => field ??= [.. courses.OfType<Course>()];

    /// <summary>Takes a run's inputs, and sets the values of the start, which no scenario has touched.</summary>
    public void Load(ReadOnlySpan<T> given, double start)
    {
        given.CopyTo(inputs);
        given[..count].CopyTo(Values);
        MoveTo(start, during: double.NegativeInfinity);
    }

    /// <summary>Takes a run's inputs without their derivatives, for <see cref="ValueAt"/> alone.</summary>
    public void LoadValuesOf<TOther>(ReadOnlySpan<TOther> given)
        where TOther : struct, IScalar<TOther>
    {
        for (int i = 0; i < given.Length; i++)
            inputs[i] = given[i].Value;
    }

    /// <summary>
    /// Sets the values at time t. A jump at t itself counts only if it lies at or before <paramref name="during"/>,
    /// a time in the step being taken, so that a step which ends at a jump does not feel it.
    /// </summary>
    public void MoveTo(double t, double during)
    {
        foreach (Course course in Moving)
            Values[course.Parameter] = course.ValueAt(inputs, t, during);
    }

    /// <summary>The value that <see cref="MoveTo"/> would give one parameter.</summary>
    public T ValueAt(int parameter, double t, double during) =>
        courses[parameter] is { } course ? course.ValueAt(inputs, t, during) : inputs[parameter];

    /// <summary>Whether a parameter has derivatives at any time.</summary>
    public bool HasDerivatives(int parameter) =>
        courses[parameter]?.HasDerivatives(inputs) ?? !Dual.From(inputs[parameter]).IsConstant;

    /// <summary>All that moves one parameter.</summary>
    private sealed class Course(int parameter, Schedule? schedule, Change[] changes)
    {
        /// <summary>The first point after the time that was last asked for. The next time is seldom far off.</summary>
        private int next;

        public int Parameter => parameter;

        public static Course? Of(RunPlan plan, int parameter)
        {
            Schedule? schedule = Array.FindLast(plan.Schedules, each => each.Parameter == parameter);
            Change[] changes = Array.FindAll(plan.Changes, each => each.Parameter == parameter);
            return schedule is null && changes.Length == 0 ? null : new Course(parameter, schedule, changes);
        }

        public T ValueAt(T[] inputs, double t, double during)
        {
            T value = schedule is null ? inputs[parameter] : Polyline.At(schedule.Years, Points(inputs), t, ref next);
            foreach (Change change in changes)
            {
                if (during >= change.From)
                    value += change.Progress(t) * (inputs[change.Input] - value);
            }
            return value;
        }

        public bool HasDerivatives(T[] inputs)
        {
            bool found = false;
            foreach (T point in Points(inputs))
                found |= !Dual.From(point).IsConstant;
            foreach (Change change in changes)
                found |= !Dual.From(inputs[change.Input]).IsConstant;
            return found;
        }

        private ReadOnlySpan<T> Points(T[] inputs) =>
            schedule is null ? inputs.AsSpan(parameter, 1) : inputs.AsSpan(schedule.FirstInput, schedule.Years.Length);
    }
}
