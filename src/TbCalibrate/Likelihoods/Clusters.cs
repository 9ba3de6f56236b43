namespace TbCalibrate.Likelihoods;

/// <summary>The values of a column, such as the clinic, within each of which patients are not independent.</summary>
internal sealed record Clusters(string Column, IReadOnlyList<string> Labels);

/// <summary>A likelihood that is a sum over patients, who may have been sampled in clusters.</summary>
internal interface IClusteredLikelihood
{
    /// <summary>Null where the patients are independent.</summary>
    Clusters? Clusters { get; }

    /// <summary>Each cluster's part of the sum, with the same parameters as the whole.</summary>
    IEnumerable<(string Label, Likelihood Part)> ByCluster();
}
