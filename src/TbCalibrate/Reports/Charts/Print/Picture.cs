using System.Buffers.Binary;
using System.IO.Compression;

namespace TbCalibrate.Reports;

/// <summary>A PNG file, with the size at which it is meant to be printed.</summary>
internal sealed record Picture(byte[] Png, double WidthInInches, double HeightInInches)
{
    private const double InchesInMetre = 1 / 0.0254;
    private const byte BitsInSample = 8;
    private const byte RedGreenBlue = 2;
    private const byte DifferenceFromAbove = 2;
    private const byte PerMetre = 1;
    private const uint CrcPolynomial = 0xEDB88320;

    public static Picture Of(Raster raster, double dotsPerInch)
    {
        byte[] density = BigEndian((uint)Math.Round(dotsPerInch * InchesInMetre));
        byte[] size = [.. BigEndian((uint)raster.Width), .. BigEndian((uint)raster.Height)];
        byte[] png =
        [
            0x89,
            .. "PNG\r\n\u001A\n"u8,
            .. Chunk([.. "IHDR"u8, .. size, BitsInSample, RedGreenBlue, 0, 0, 0]),
            .. Chunk([.. "pHYs"u8, .. density, .. density, PerMetre]),
            .. Chunk([.. "IDAT"u8, .. Compressed(raster)]),
            .. Chunk([.. "IEND"u8]),
        ];
        return new(png, raster.Width / dotsPerInch, raster.Height / dotsPerInch);
    }

    private static byte[] Compressed(Raster raster)
    {
        var packed = new MemoryStream();
        using (var deflater = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 3 }))
        {
            var line = new byte[1 + raster.Width * Raster.BytesInPixel];
            line[0] = DifferenceFromAbove;
            ReadOnlySpan<byte> above = new byte[line.Length];
            for (int y = 0; y < raster.Height; y++)
            {
                ReadOnlySpan<byte> row = raster.Row(y);
                for (int i = 0; i < row.Length; i++)
                    line[i + 1] = (byte)(row[i] - above[i]);
                deflater.Write(line);
                above = row;
            }
        }
        return packed.ToArray();
    }

    /// <summary>Puts the length before, and the checksum after, a chunk's four-letter type and its data.</summary>
    private static byte[] Chunk(byte[] typeAndData) =>
        [.. BigEndian((uint)typeAndData.Length - 4), .. typeAndData, .. BigEndian(Crc(typeAndData))];

    private static uint Crc(byte[] bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte each in bytes)
        {
            crc ^= each;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * CrcPolynomial);
        }
        return ~crc;
    }

    private static byte[] BigEndian(uint value)
    {
        var bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
