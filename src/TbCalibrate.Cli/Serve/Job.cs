namespace TbCalibrate.Cli.Serve;

/// <summary>What a job is at one moment. Its results are always those of its files and its choices.</summary>
internal sealed record JobState(Choices Choices, Work? Run, Work? Plan);

/// <summary>The work of one tab, which outlives a reload.</summary>
internal sealed class Job(string id, JobFolder folder)
{
    private readonly Lock gate = new();

    public string Id => id;

    public JobFolder Folder => folder;

    public JobState State { get; private set; } = new(Choices.None, null, null);

    public void Choose(Choices choices)
    {
        lock (gate)
        {
            if (!choices.AskTheSameAs(State.Choices))
                Abandon();
            State = State with { Choices = choices };
        }
    }

    public void Add(string name, ReadOnlySpan<byte> bytes)
    {
        lock (gate)
        {
            folder.CheckRoom(name, bytes.Length);
            Abandon();
            folder.Add(name, bytes);
        }
    }

    public void Remove(string name)
    {
        lock (gate)
        {
            Abandon();
            folder.Find(name)?.Delete();
        }
    }

    public void Run()
    {
        lock (gate)
        {
            Abandon();
            Choices choices = State.Choices;
            State = State with { Run = new(folder, control => new Recipe(choices).Run(control)) };
        }
    }

    /// <summary>Starts a plan, in place of any earlier one.</summary>
    public Work Plan(string text)
    {
        lock (gate)
        {
            (Choices choices, Work? run, Work? earlier) = State;
            earlier?.Abandon();
            var plan = new Work(folder, control => new Recipe(choices).Plan(run?.Product, text, control.Cancellation));
            State = State with { Plan = plan };
            return plan;
        }
    }

    /// <summary>Stops any work, and forgets the results.</summary>
    public void Abandon()
    {
        lock (gate)
        {
            State.Run?.Abandon();
            State.Plan?.Abandon();
            State = new(State.Choices, null, null);
        }
    }

    /// <summary>Work that is under way stays behind, as either job could stop it.</summary>
    public void CopyTo(Job copy)
    {
        static Work? IfDone(Work? work) => work is { Done.IsCompleted: true } ? work : null;

        lock (gate)
        {
            foreach (FileInfo file in folder.Files)
                copy.Folder.Add(file.Name, File.ReadAllBytes(file.FullName));
            copy.State = new(State.Choices, IfDone(State.Run), IfDone(State.Plan));
        }
    }
}
