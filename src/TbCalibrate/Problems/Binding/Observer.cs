using TbCalibrate.Data;
using TbCalibrate.Models;
using static TbCalibrate.Wording;

namespace TbCalibrate.Problems;

/// <summary>Finds which of a model's outputs a data set observes, and has the reader of that kind read it.</summary>
internal sealed class Observer(TableReader tables, Model model, DataSpec data)
{
    /// <summary>The table with only the user's choice of rows made, to list the values of a column.</summary>
    public Selection Preview(string? outputName) => Select(FindOutput(outputName), data.Options);

    /// <summary><paramref name="outputName"/> is given where the model made an output for this data set.</summary>
    public Observations Read(string? outputName)
    {
        OutputDefinition output = FindOutput(outputName);
        var reader = ObservationReader.For(output);
        Selection selection = Select(output, data.Options);
        if (!reader.ReadsTime && data.Options.ChoosesYears)
            KeepChosenYears(selection);
        IdleOptions.Refuse(data, reader.Takes);

        Observations found = selection.Offering(() => reader.Read(new(selection, model, output, data, tables)));
        found.Files.Insert(0, (data.Written, data.Table?.File ?? tables.Open(data.File)));
        foreach (string comment in selection.Table.Margins.Comments)
            selection.Reading.Note(comment);
        selection.Close();
        found.Warnings.AddRange(selection.Reading.Warnings);
        if (IsReconstruction(selection.Table))
            found.Warnings.Add(NotFieldData());
        return found with { Reading = selection.Reading };
    }

    private Selection Select(OutputDefinition output, ReadOptions options)
    {
        IReadOnlyList<Role> roles = ObservationReader.For(output).Roles(output);
        return data.Table is { } inMemory
            ? tables.Select(inMemory, options, roles)
            : tables.Select(data.File, data.Place, options, roles);
    }

    /// <summary>The output that the data set names, or else the one that its columns suggest.</summary>
    private OutputDefinition FindOutput(string? outputName)
    {
        OutputDefinition[] outputs = [.. model.Outputs.Where(output => output.Kind != DataKind.None)];
        if (outputName is not null)
            return Named(outputs, outputName)!;
        if (data.Observes is { } given)
            return Named(outputs, given.Text) ?? throw NoSuchOutput(given, outputs);

        OutputDefinition usual = outputs[0];
        Selection table = Select(usual, OptionsKnownTo(usual));
        if (ObservationReader.For(usual).StatedOutput(table) is { } stated)
            return Named(outputs, stated) ?? throw OutputNotGiven(table, stated);
        return outputs.Skip(1).FirstOrDefault(other => ObservationReader.For(other).Recognises(table, other, data))
            ?? usual;
    }

    private static OutputDefinition? Named(OutputDefinition[] outputs, string name) =>
        Array.Find(outputs, output => output.Name == name)
        ?? Array.Find(outputs, output => output.Aliases.Contains(name));

    /// <summary>The options without roles that belong to the tables of other outputs.</summary>
    private ReadOptions OptionsKnownTo(OutputDefinition output)
    {
        IReadOnlyList<Role> roles = ObservationReader.For(output).Roles(output);
        Dictionary<string, string> Known(IReadOnlyDictionary<string, string> byRole) =>
            byRole.Where(each => roles.Any(role => role.IsCalled(each.Key))).ToDictionary();

        return data.Options with
        {
            Columns = Known(data.Options.Columns),
            Units = Known(data.Options.Units),
        };
    }

    private void KeepChosenYears(Selection selection)
    {
        Field year = selection.Find(Role.Year) ?? throw NoYears(selection);
        var calendar = new Calendar(selection, year) { ReadsRemarks = false };
        selection.Keep(row => calendar.Year(row) is { } when && data.Options.Keeps(when), "of other years");
    }

    private bool IsReconstruction(Table table) =>
        table.Margins.Comments.Append(Path.GetFileName(data.File)).Any(Comments.SaysReconstructed);

    private FitWarning NotFieldData() =>
        new(
            FitWarning.ModelledData,
            $"{Path.GetFileName(data.Written)} is labelled as a reconstruction, not field data. "
                + "A fit to it tests the fitter, and says nothing about real patients."
        );

    private static InputException NoSuchOutput(Entry given, OutputDefinition[] outputs) =>
        given.Error(
            $"{Quote(given.Text)} is not an output of this model that data can observe. "
                + Suggest(given.Text, outputs.Select(output => output.Name))
        );

    private static InputException OutputNotGiven(Selection table, string output) =>
        new(
            table.Name,
            $"this file holds {output}, which this model does not give. Fit the transmission model, or choose "
                + $"with {Option.Observes} and {Option.Column}."
        );

    private static InputException NoYears(Selection selection) =>
        new(selection.Name, $"years were chosen, but there is no column \"year\". Leave out {Option.Years}.");
}
