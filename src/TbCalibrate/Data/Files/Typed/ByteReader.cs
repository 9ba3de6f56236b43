using System.Buffers.Binary;

namespace TbCalibrate.Data;

/// <summary>
/// Reads a binary file from front to back. Each length is checked against what is left, before memory is taken for it.
/// A fault is an <see cref="InvalidDataException"/>, whose message says what is wrong.
/// </summary>
internal sealed class ByteReader(ReadOnlyMemory<byte> bytes, bool isBigEndian = false)
{
    public bool IsBigEndian { get; set; } = isBigEndian;

    public int Position { get; private set; }

    public int Left => bytes.Length - Position;

    /// <summary>The text in a field that is padded with zeros.</summary>
    public static ReadOnlyMemory<byte> BeforeZero(ReadOnlyMemory<byte> field) =>
        field.Span.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field;

    public ReadOnlyMemory<byte> Take(long count)
    {
        if (count < 0 || count > Left)
            throw new InvalidDataException("it ends too soon");
        Position += (int)count;
        return bytes.Slice(Position - (int)count, (int)count);
    }

    /// <summary>A reader of the next bytes alone.</summary>
    public ByteReader Part(long count) => new(Take(count), IsBigEndian);

    /// <summary>A reader of all that is left, which leaves this one where it is.</summary>
    public ByteReader Rest() => new(bytes[Position..], IsBigEndian);

    /// <summary>A field that opens with its length, in four bytes.</summary>
    public ReadOnlyMemory<byte> Counted() => Take(Int32());

    public bool Skips(ReadOnlySpan<byte> mark)
    {
        bool isNext = bytes.Span[Position..].StartsWith(mark);
        Position += isNext ? mark.Length : 0;
        return isNext;
    }

    public void Expect(ReadOnlySpan<byte> mark)
    {
        if (!Skips(mark))
            throw new InvalidDataException(Left < mark.Length ? "it ends too soon" : "a section is out of place");
    }

    public byte Byte() => Take(1).Span[0];

    public int Int32() => (int)Unsigned(sizeof(int));

    public long Int64() => (long)Unsigned(sizeof(long));

    public float Single() => BitConverter.Int32BitsToSingle(Int32());

    public double Double() => BitConverter.Int64BitsToDouble(Int64());

    /// <summary>A whole number in up to eight bytes.</summary>
    public ulong Unsigned(int size)
    {
        Span<byte> whole = stackalloc byte[sizeof(ulong)];
        Take(size).Span.CopyTo(IsBigEndian ? whole[^size..] : whole);
        if (IsBigEndian)
            return BinaryPrimitives.ReadUInt64BigEndian(whole);
        return BinaryPrimitives.ReadUInt64LittleEndian(whole);
    }

    /// <summary>The number of things that follow, each of at least so many bytes.</summary>
    public int CountOf(int leastBytesEach)
    {
        int count = Int32();
        return count >= 0 && count <= Left / leastBytesEach
            ? count
            : throw new InvalidDataException("it ends too soon");
    }
}
