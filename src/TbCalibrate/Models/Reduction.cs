namespace TbCalibrate.Models;

/// <summary>A choice of a setting that is a special case of another choice, with a parameter held at a value.</summary>
internal sealed record Reduction(string Setting, string Simpler, string Richer, string Parameter, double Value);
