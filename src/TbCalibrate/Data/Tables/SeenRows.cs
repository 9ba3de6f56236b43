using System.Security.Cryptography;
using System.Text;

namespace TbCalibrate.Data;

/// <summary>
/// A digest of every cell that a problem was shown: the chosen rows of each table, with what stands round them.
/// </summary>
internal sealed class SeenRows
{
    private const byte EndOfCell = 0xFF;

    private readonly List<(Table Table, int[] Rows)> seen = [];

    public void Add(Selection selection) => seen.Add((selection.Table, [.. selection.Rows, .. selection.Totals]));

    public string Digest()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        void Append(ReadOnlySpan<byte> cell)
        {
            hash.AppendData(cell);
            hash.AppendData([EndOfCell]);
        }

        foreach ((Table table, int[] rows) in seen)
        {
            IEnumerable<string> headers = table.Columns.SelectMany(column => column.Names);
            foreach (string text in headers.Concat(table.Margins.Titles).Concat(table.Margins.Comments))
                Append(Encoding.UTF8.GetBytes(text));
            foreach (int row in rows)
            {
                foreach (Column column in table.Columns)
                    Append(table.Grid.Bytes(row, column.Index));
            }
        }
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
