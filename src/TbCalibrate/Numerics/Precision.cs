namespace TbCalibrate.Numerics;

/// <summary>How closely differential equations are solved.</summary>
internal enum Precision
{
    /// <summary>Close enough for estimates and intervals.</summary>
    Full,

    /// <summary>Close enough to steer a search that is still far from its answer.</summary>
    Rough,

    /// <summary>Close enough for the derivatives of values that were found apart.</summary>
    ForSlopes,
}
