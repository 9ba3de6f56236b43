namespace TbCalibrate.Formulas;

/// <summary>Everything that a formula can do. A condition is 1 where it holds and 0 where it does not.</summary>
internal enum Op : byte
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    Exp,
    Log,
    Sqrt,
    Sin,
    Cos,
    Atan,
    Tanh,
    Abs,
    Sign,
    Floor,
    Min,
    Max,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Not,

    /// <summary>The second operand where the first is not 0; elsewhere 0, even if the second is undefined.</summary>
    When,

    Constant,
    Input,

    /// <summary>A run of an <see cref="ICall"/>.</summary>
    Call,

    /// <summary>One of the values that a call gives.</summary>
    Result,
}
