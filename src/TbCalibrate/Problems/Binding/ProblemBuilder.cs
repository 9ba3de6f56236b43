using TbCalibrate.Data;
using TbCalibrate.Formulas;

namespace TbCalibrate.Problems;

/// <summary>
/// Turns what a problem states into one graph. Every parameter is declared before any formula is bound,
/// so that a formula can name any of them.
/// </summary>
internal sealed class ProblemBuilder(TableReader tables, bool isFitted)
{
    private readonly ParameterTable table = new(isFitted);
    private readonly List<DeclaredData> declaredData = [];
    private readonly List<DeclaredPool> pools = [];

    /// <summary>A <paramref name="preparation"/> is given where the data have been read already.</summary>
    public Problem Build(ProblemSpec spec, Preparation? preparation = null)
    {
        Subproblem root = Declare("", spec, preparation);

        List<DataSet> data =
        [
            .. declaredData.Select(declared => declared.Bind()),
            .. pools.Select(pool => pool.Bind()),
        ];
        data.AddRange(KnowledgeTerms.Of(new KnowledgeBinder(table).Bind(root)));

        List<DerivedValue> derived = [.. root.All.SelectMany(subproblem => DerivedValues.Of(subproblem, table))];
        derived.AddRange(declaredData.SelectMany(declared => declared.Derived()));
        derived.AddRange(pools.SelectMany(pool => pool.Derived()));
        foreach (Subproblem subproblem in root.All)
            subproblem.Instance?.CreateAllRuns();
        foreach (Formula formula in spec.Asked)
            root.Bind(formula);
        table.BindTies();
        table.CheckUnusedNames();
        derived.AddRange(DerivedValues.OfTies(table));
        foreach (DeclaredPool pool in pools)
            derived = pool.WithoutThoseOfSize(derived);
        return new(root, table, data, [.. derived.DistinctBy(each => each.Name)]);
    }

    private Subproblem Declare(string prefix, ProblemSpec spec, Preparation? preparation = null)
    {
        if (spec.IsSurvey)
            throw new InputException(
                spec.Place,
                "a survey is several fits. Run it with tbcal survey, or fit one delay."
            );
        if (spec.Model is null && spec.NeedsModel)
            throw NoModel(spec);

        ProblemSpec stated = spec;
        preparation ??= Preparer.For(spec)?.Prepare(spec, tables);
        spec = preparation?.FillIn(spec) ?? spec;
        spec = StratumData.Split(spec, tables);
        var subproblem = new Subproblem(prefix, spec, table) { Stated = stated, Preparation = preparation };
        table.Register(subproblem);
        if (spec.Model is not null)
            DeclareModel(subproblem);
        foreach ((string name, ProblemSpec part) in spec.Parts)
            subproblem.Parts[name] = Declare($"{prefix}{name}.", part);
        return subproblem;
    }

    private void DeclareModel(Subproblem subproblem)
    {
        var setup = new ModelSetup(tables, subproblem, table);
        if (subproblem.Spec.Groups is not { } groups)
        {
            DeclareUngrouped(subproblem, setup);
            return;
        }

        List<GroupData> read = new GroupReader(setup, subproblem.Spec).Read();
        setup.Finish([.. read.SelectMany(group => group.Data)]);
        subproblem.GroupLabels = [.. read.Select(group => group.Label)];
        if (!groups.Pool)
            DeclareSeparateGroups(subproblem, setup, read);
        else if (subproblem.Spec.Data.Count > 0)
            DeclarePool(subproblem, setup, read);
        else
            DeclarePoolWithoutData(subproblem, setup, read);
    }

    private void DeclareUngrouped(Subproblem subproblem, ModelSetup setup)
    {
        Observations[] data = setup.Read();
        setup.Finish(data);
        DeclareInstance(subproblem, setup, data);
        declaredData.AddRange(DeclareData(subproblem, setup, data));
    }

    private void DeclareSeparateGroups(Subproblem whole, ModelSetup setup, List<GroupData> groups)
    {
        // The models' parameters come before those of any data set.
        foreach (GroupData group in groups)
            DeclareInstance(whole.AddGroup(group.Name, group.Label), setup, group.Data);
        foreach (GroupData group in groups)
            declaredData.AddRange(DeclareData(whole.Groups[group.Name].Subproblem, setup, group.Data));
    }

    private void DeclarePool(Subproblem whole, ModelSetup setup, List<GroupData> groups)
    {
        DeclareInstance(whole, setup, groups[0].Data);
        pools.Add(new(whole, table, groups, [.. groups.Select(group => DeclareData(whole, setup, group.Data))]));
    }

    /// <summary>A stored pool runs at its centre, and for each group at the values that were fitted to it.</summary>
    private void DeclarePoolWithoutData(Subproblem whole, ModelSetup setup, List<GroupData> groups)
    {
        DeclareInstance(whole, setup, []);
        foreach (string name in whole.Spec.Groups!.Parameters)
        {
            if (table.Parameters.TryGetValue(whole.Prefix + name, out ProblemParameter? centre))
                PooledParameter.WithSpread(centre, table, isFree: false);
        }
        DeclareSeparateGroups(whole, setup, groups);
    }

    private void DeclareInstance(Subproblem subproblem, ModelSetup setup, Observations[] data)
    {
        // Where targets are all that is known, they free what data on their outputs would.
        IEnumerable<string> targeted = subproblem
            .Spec.Knowledge.Where(known => known.IsTarget)
            .Select(known => known.Of.References().First().Name);
        subproblem.Instance = new(
            subproblem,
            table,
            [.. data.Length > 0 ? data.Select(each => each.Output.Name) : targeted]
        );
        setup.KeepRows(subproblem, data);
        if (subproblem.Spec.Economics is { } economics)
            subproblem.Economics = new(subproblem, table, subproblem.Instance, economics);
    }

    private DeclaredData[] DeclareData(Subproblem subproblem, ModelSetup setup, Observations[] data)
    {
        string[] names = setup.NamesOf(data);
        DeclaredData[] declared = [.. data.Select((each, i) => new DeclaredData(subproblem, table, names[i], each))];
        if (declared.Length == 0)
            return declared;

        foreach (ScheduleSpec schedule in subproblem.Spec.Schedules.Where(subproblem.Instance!.IsOfData))
        {
            if (!declared.Any(each => each.ReportingSchedule == schedule))
                throw ScheduleOfNoData(schedule, names);
        }
        return declared;
    }

    private static InputException ScheduleOfNoData(ScheduleSpec schedule, string[] dataSets) =>
        new(
            schedule.Place,
            $"{Wording.Quote(schedule.Parameter)} is not the reporting of any series in time. "
                + $"The data sets are {Wording.List(dataSets)}. Correct the name, or remove the schedule."
        );

    private static InputException NoModel(ProblemSpec spec) =>
        new(
            spec.Place,
            "data, settings, schedules, scenarios and groups need a model. "
                + "Add model = \"...\", or move them into a part."
        );
}
