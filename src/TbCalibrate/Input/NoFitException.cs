namespace TbCalibrate;

/// <summary>A study needs a fit or a run of the model, and there is no usable one. The message says why.</summary>
public sealed class NoFitException : CalibrationException
{
    internal NoFitException(Message problem)
        : base(Place.None, problem) { }
}
