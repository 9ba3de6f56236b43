using System.Collections.ObjectModel;

namespace TbCalibrate.Results;

/// <summary>
/// A list that a stored result lacks, as the version that wrote it did not look. To a caller it is empty, but it is not
/// written back, which would claim that there was nothing to list.
/// </summary>
internal sealed class NotRecorded<T>() : ReadOnlyCollection<T>([]), INotRecorded
{
    public static new NotRecorded<T> Empty { get; } = new();
}

/// <summary>Marks a <see cref="NotRecorded{T}"/> of any kind of item.</summary>
internal interface INotRecorded;
