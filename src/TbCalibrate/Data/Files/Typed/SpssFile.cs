using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using static TbCalibrate.Data.SpssDictionary;

namespace TbCalibrate.Data;

/// <summary>A .sav or .zsav file, as the developer's guide of GNU PSPP describes SPSS's system files.</summary>
internal sealed class SpssFile : ITypedFile
{
    private const int SignatureAndProduct = 64;
    private const int TimeAndLabel = 84;
    private const int EncryptionMarkAt = 36;

    /// <summary>No deflated block unpacks to more than so many times its size.</summary>
    private const int GreatestInflation = 1032;

    private const double SystemMissing = double.MinValue;

    private readonly SpssDictionary dictionary;
    private readonly ByteReader data;
    private readonly Compression compression;
    private readonly double bias;

    /// <summary>Null where the writer did not know it.</summary>
    private readonly int? rowCount;

    public SpssFile(InputFile file)
    {
        if (IsEncrypted(file))
            throw new NotSupportedException("it has a password");

        var input = new ByteReader(file.Bytes);
        input.Take(SignatureAndProduct);
        input.IsBigEndian = input.Int32() is not (2 or 3);
        input.Int32();
        compression = (Compression)input.Int32();
        int weightSlot = input.Int32();
        rowCount = input.Int32() is > 0 and var count ? count : null;
        bias = input.Double();
        input.Take(TimeAndLabel);
        if (!Enum.IsDefined(compression))
            throw new InvalidDataException("it is compressed in no known way");

        dictionary = new SpssDictionary(input);
        Grid.Check(file.Name, dictionary.Columns.Count, Limits.Columns, "columns");
        Variables = [.. dictionary.Columns.Select(column => column.Variable)];
        Weight = dictionary.At(weightSlot);
        Encoding = DeclaredEncoding(dictionary.EncodingName);
        data = compression == Compression.Zlib ? Inflate(input, file) : input;
    }

    private enum Compression
    {
        None,
        Codes,

        /// <summary>Codes, in blocks that are deflated.</summary>
        Zlib,
    }

    /// <summary>A byte that stands for a slot. Any other stands for itself as a number, less the bias.</summary>
    private enum Code : byte
    {
        Padding = 0,
        End = 252,
        Literal = 253,
        Spaces = 254,
        Missing = 255,
    }

    public IReadOnlyList<Variable> Variables { get; }

    public DateOnly DayZero => SpssDictionary.DayZero;

    public Encoding? Encoding { get; }

    public Variable? Weight { get; }

    public static bool Is(InputFile file) =>
        file.Bytes.Span.StartsWith("$FL2"u8) || file.Bytes.Span.StartsWith("$FL3"u8) || IsEncrypted(file);

    public IEnumerable<Datum[]> Rows()
    {
        var row = new Datum[Variables.Count];
        int rows = 0;
        foreach (byte[] slots in compression == Compression.None ? PlainRows() : CodedRows())
        {
            if (++rows > rowCount)
                throw new InvalidDataException("it has more rows than its header says");
            for (int i = 0; i < row.Length; i++)
                row[i] = Cell(slots, dictionary.Columns[i]);
            yield return row;
        }
        if (rows < rowCount)
            throw new InvalidDataException(
                $"it ends after {Wording.Exact(rows)} of {Wording.Count(rowCount.Value, "row")}"
            );
    }

    private static bool IsEncrypted(InputFile file) =>
        file.Bytes.Length > EncryptionMarkAt && file.Bytes.Span[EncryptionMarkAt..].StartsWith("ENCRYPTEDSAV"u8);

    /// <summary>Old versions declare ASCII, as the code page 2 or 3, whatever they wrote.</summary>
    private static Encoding? DeclaredEncoding(string? name)
    {
        Encoding? known = name is null or "0" or "1" or "2" or "3" ? null : TextDecoder.Find(name);
        return known?.CodePage == Encoding.ASCII.CodePage ? null : known;
    }

    /// <summary>The blocks follow one another, and a list of their sizes follows them.</summary>
    private static ByteReader Inflate(ByteReader input, InputFile file)
    {
        const int ListHeader = 20;
        const int ListEntry = 24;
        input.Int64();
        long listAt = input.Int64();
        input.Int64();
        ByteReader packed = input.Part(listAt - input.Position);
        input.Take(ListHeader);

        List<(int Size, ReadOnlyMemory<byte> Bytes)> blocks = [];
        for (int left = input.CountOf(ListEntry); left > 0; left--)
        {
            input.Take(2 * sizeof(long));
            blocks.Add((input.Int32(), packed.Take(input.Int32())));
        }
        if (blocks.Exists(block => block.Size < 0 || block.Size > (long)GreatestInflation * block.Bytes.Length))
            throw new InvalidDataException("a compressed block is not as long as it says");
        long size = blocks.Sum(block => (long)block.Size);
        Grid.Check(file.Name, size, Limits.UnpackedBytes, "bytes when unpacked");

        var unpacked = new byte[size];
        int filled = 0;
        foreach ((int blockSize, ReadOnlyMemory<byte> bytes) in blocks)
        {
            Inflate(bytes, unpacked.AsSpan(filled, blockSize));
            filled += blockSize;
        }
        return new ByteReader(unpacked, input.IsBigEndian);
    }

    private static void Inflate(ReadOnlyMemory<byte> packed, Span<byte> unpacked)
    {
        try
        {
            using var stream = new ZLibStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
            stream.ReadExactly(unpacked);

            // Reading to the end tests the block's checksum.
            if (stream.ReadByte() >= 0)
                throw new InvalidDataException();
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            throw new InvalidDataException("a compressed block cannot be unpacked");
        }
    }

    private IEnumerable<byte[]> PlainRows()
    {
        var slots = new byte[dictionary.Slots * SlotBytes];
        for (ByteReader rows = data.Rest(); rows.Left >= SlotBytes; )
        {
            rows.Take(slots.Length).CopyTo(slots);
            yield return slots;
        }
    }

    /// <summary>Each eight codes are followed by the slots that they could not stand for.</summary>
    private IEnumerable<byte[]> CodedRows()
    {
        var slots = new byte[dictionary.Slots * SlotBytes];
        int filled = 0;
        ByteReader input = data.Rest();
        ReadOnlyMemory<byte> codes = default;
        for (; !codes.IsEmpty || input.Left >= SlotBytes; codes = codes[1..])
        {
            codes = codes.IsEmpty ? input.Take(SlotBytes) : codes;
            var code = (Code)codes.Span[0];
            if (code == Code.End)
                break;
            if (code == Code.Padding)
                continue;

            Expand(code, input, slots.AsSpan(filled, SlotBytes));
            filled = (filled + SlotBytes) % slots.Length;
            if (filled == 0)
                yield return slots;
        }
        if (filled > 0)
            throw new InvalidDataException("it ends within a row");
    }

    private void Expand(Code code, ByteReader input, Span<byte> slot)
    {
        double number = code == Code.Missing ? SystemMissing : (byte)code - bias;
        if (code == Code.Literal)
            input.Take(SlotBytes).Span.CopyTo(slot);
        else if (code == Code.Spaces)
            slot.Fill((byte)' ');
        else if (data.IsBigEndian)
            BinaryPrimitives.WriteDoubleBigEndian(slot, number);
        else
            BinaryPrimitives.WriteDoubleLittleEndian(slot, number);
    }

    private Datum Cell(byte[] slots, SpssColumn column)
    {
        Memory<byte> bytes = slots.AsMemory(column.Slot * SlotBytes);
        if (column.Variable.IsText)
            return Datum.Of(Unpadded(Joined(bytes, column.Width)));

        double number = data.IsBigEndian
            ? BinaryPrimitives.ReadDoubleBigEndian(bytes.Span)
            : BinaryPrimitives.ReadDoubleLittleEndian(bytes.Span);
        return new(number == SystemMissing ? double.NaN : number);
    }

    /// <summary>Closes up the spare byte that follows each segment of a long string.</summary>
    private static Memory<byte> Joined(Memory<byte> bytes, int width)
    {
        int spare = (width - 1) / LongestPlainString;
        if (width + spare > bytes.Length)
            throw new InvalidDataException("a string is not as wide as it says");
        for (int segment = 1; segment <= spare; segment++)
        {
            int start = segment * LongestPlainString;
            bytes.Slice(start + segment, Math.Min(LongestPlainString, width - start)).CopyTo(bytes[start..]);
        }
        return bytes[..width];
    }
}
