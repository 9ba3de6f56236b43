using TbCalibrate.Formulas;
using TbCalibrate.Models;
using TbCalibrate.Numerics;

namespace TbCalibrate.Problems;

/// <summary>One run of a model in a problem's graph. Whatever is asked of it, it runs once.</summary>
internal sealed class ModelCall : ICall
{
    private readonly Model model;
    private readonly RunPlan plan;
    private readonly Node node;
    private readonly OrderedDictionary<OutputRequest, Node> results = [];

    public ModelCall(Model model, RunPlan plan, Node[] inputs)
    {
        this.model = model;
        this.plan = plan;
        node = Node.Call(this, inputs);
    }

    /// <summary>The node that holds the model's answer to a request.</summary>
    public Node Ask(OutputRequest request)
    {
        if (!results.TryGetValue(request, out Node? result))
        {
            result = node.Result(results.Count);
            results.Add(request, result);
        }
        return result;
    }

    public OutputRequest RequestOf(int result) => results.GetAt(result).Key;

    public ValueRange RangeOf(int result)
    {
        string name = RequestOf(result).Name;
        if (model.Derived.FirstOrDefault(derived => derived.Name == name) is { } quantity)
            return new(quantity.Lower, quantity.Upper);
        return model.Outputs.FirstOrDefault(output => output.Name == name)?.Range ?? ValueRange.Any;
    }

    /// <summary>The time that a result speaks of; null for one of the start, or of a model without time.</summary>
    public double? TimeOf(int result)
    {
        OutputRequest request = RequestOf(result);
        double? ofQuantity = model.Derived.FirstOrDefault(derived => derived.Name == request.Name)?.At;
        return model.Start is null ? null : request.At ?? ofQuantity;
    }

    /// <summary>
    /// A call with the same results, whose model starts from the steady state of the baseline's inputs, and takes its
    /// parameters from the other inputs from then on.
    /// </summary>
    public Node StartingFrom(double[] baseline, Node[] inputs)
    {
        if (model.Start is not { } start)
            return node.WithOperands(inputs);

        List<Node> allInputs = [.. inputs];
        List<Change> changes = [];
        for (int parameter = 0; parameter < model.Parameters.Count; parameter++)
        {
            if (Array.Exists(plan.Schedules, schedule => schedule.Parameter == parameter))
                continue;

            changes.Add(new Change(parameter, start, Over: 0, Input: allInputs.Count));
            allInputs.Add(inputs[parameter]);
            allInputs[parameter] = Node.Constant(baseline[parameter]);
        }

        var call = new ModelCall(model, plan with { Changes = [.. changes, .. plan.Changes] }, [.. allInputs]);
        foreach (OutputRequest request in results.Keys)
            call.Ask(request);
        return call.node;
    }

    IRoutine<T> ICall.Create<T>(int[] wanted)
    {
        OutputRequest[] requests = [.. wanted.Select(index => results.GetAt(index).Key)];
        return model.Create<T>(plan with { Requests = requests });
    }
}
