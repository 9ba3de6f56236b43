namespace TbCalibrate.Numerics;

/// <summary>A number of blocks as a type, so that a generic method is compiled once for each number.</summary>
internal interface IWidth
{
    static abstract int Blocks { get; }
}

internal readonly struct Width1 : IWidth
{
    public static int Blocks => 1;
}

internal readonly struct Width2 : IWidth
{
    public static int Blocks => 2;
}

internal readonly struct Width3 : IWidth
{
    public static int Blocks => 3;
}

internal readonly struct Width4 : IWidth
{
    public static int Blocks => 4;
}

internal readonly struct Width5 : IWidth
{
    public static int Blocks => 5;
}

internal readonly struct Width6 : IWidth
{
    public static int Blocks => 6;
}

internal readonly struct Width7 : IWidth
{
    public static int Blocks => 7;
}

internal readonly struct Width8 : IWidth
{
    public static int Blocks => 8;
}
