using System.Buffers;
using System.Text;

namespace TbCalibrate.Data;

/// <summary>
/// Joins letters to their accents, so that text which looks the same is the same: Unicode can store "ộ" in one, two
/// or three characters. The runtime's own normalisation does nothing in a program that is built without ICU.
/// </summary>
/// <remarks>The pairs are Unicode's canonical ones for Latin, Greek, Cyrillic, Devanagari and kana.</remarks>
internal static class Accents
{
    private static readonly Mark[] Marks =
    [
        new('\u0300', 230, "AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹЕЀИЍеѐиѝĒḔēḕŌṐōṑWẀwẁÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳ"),
        new(
            '\u0301',
            230,
            "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾøǿΑΆΕΈΗΉΙΊΟΌΥΎ"
                + "ΩΏϊΐαάεέηήιίϋΰοόυύωώГЃКЌгѓкќÇḈçḉĒḖēḗÏḮïḯKḰkḱMḾmḿÕṌõṍŌṒōṓPṔpṕŨṸũṹWẂwẃÂẤâấĂẮăắÊẾêế"
                + "ÔỐôốƠỚơớƯỨưứ"
        ),
        new('\u0302', 230, "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷZẐzẑẠẬạậẸỆẹệỌỘọộ"),
        new('\u0303', 230, "AÃNÑOÕaãnñoõIĨiĩUŨuũVṼvṽÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"),
        new('\u0304', 230, "AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳИӢиӣУӮуӯGḠgḡḶḸḷḹṚṜṛṝ"),
        new('\u0306', 230, "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўЖӁжӂАӐаӑЕӖеӗȨḜȩḝẠẶạặ"),
        new(
            '\u0307',
            230,
            "CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯBḂbḃDḊdḋFḞfḟHḢhḣMṀmṁNṄnṅPṖpṗRṘrṙSṠsṡŚṤśṥŠṦšṧṢṨṣṩTṪtṫWẆ" + "wẇXẊxẋYẎyẏſẛ"
        ),
        new(
            '\u0308',
            230,
            "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋЕЁІЇеёіїАӒаӓӘӚәӛЖӜжӝЗӞзӟИӤиӥОӦоӧӨӪөӫЭӬэӭУӰуӱЧӴчӵ"
                + "ЫӸыӹHḦhḧÕṎõṏŪṺūṻWẄwẅXẌxẍtẗ"
        ),
        new('\u0309', 230, "AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"),
        new('\u030A', 230, "AÅaåUŮuůwẘyẙ"),
        new('\u030B', 230, "OŐoőUŰuűУӲуӳ"),
        new('\u030C', 230, "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ"),
        new('\u030F', 230, "AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕѴѶѵѷ"),
        new('\u0311', 230, "AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ"),
        new('\u031B', 216, "OƠoơUƯuư"),
        new('\u0323', 220, "BḄbḅDḌdḍHḤhḥKḲkḳLḶlḷMṂmṃNṆnṇRṚrṛSṢsṣTṬtṭVṾvṿWẈwẉZẒzẓAẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưự" + "YỴyỵ"),
        new('\u0324', 220, "UṲuṳ"),
        new('\u0325', 220, "AḀaḁ"),
        new('\u0326', 220, "SȘsșTȚtț"),
        new('\u0327', 202, "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩDḐdḑHḨhḩ"),
        new('\u0328', 202, "AĄaąEĘeęIĮiįUŲuųOǪoǫ"),
        new('\u032D', 220, "DḒdḓEḘeḙLḼlḽNṊnṋTṰtṱUṶuṷ"),
        new('\u032E', 220, "HḪhḫ"),
        new('\u0330', 220, "EḚeḛIḬiḭUṴuṵ"),
        new('\u0331', 220, "BḆbḇDḎdḏKḴkḵLḺlḻNṈnṉRṞrṟTṮtṯZẔzẕhẖ"),
        new(
            '\u093C',
            7,
            "\u0928\u0929\u0930\u0931\u0933\u0934\u0915\u0958\u0916\u0959\u0917\u095A"
                + "\u091C\u095B\u0921\u095C\u0922\u095D\u092B\u095E\u092F\u095F"
        ),
        new(
            '\u3099',
            8,
            "かがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべほぼ"
                + "うゔゝゞカガキギクグケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビフブ"
                + "ヘベホボウヴワヷヰヸヱヹヲヺヽヾ"
        ),
        new('\u309A', 8, "はぱひぴふぷへぺほぽハパヒピフプヘペホポ"),
    ];

    private static readonly SearchValues<char> MarkCharacters = SearchValues.Create([
        .. Marks.Select(mark => mark.Sign),
    ]);

    /// <summary>The text itself, unless it has an accent that stands apart.</summary>
    public static string Join(string text)
    {
        if (!text.AsSpan().ContainsAny(MarkCharacters))
            return text;

        var joined = new StringBuilder(text.Length);
        int next = 0;
        while (next < text.Length)
        {
            char letter = text[next++];
            List<Mark> marks = [];
            for (; next < text.Length && MarkCharacters.Contains(text[next]); next++)
                marks.Add(Array.Find(Marks, mark => mark.Sign == text[next])!);
            joined.Append(marks.Count == 0 ? letter.ToString() : Compose(letter, marks));
        }
        return joined.ToString();
    }

    /// <summary>Whether UTF-8 text has a byte that begins one of the marks. Most text is spared the decoding.</summary>
    public static bool MayStandApart(ReadOnlySpan<byte> text) => text.ContainsAny((byte)0xCC, (byte)0xE0, (byte)0xE3);

    /// <summary>A letter may hold one accent already, which Unicode puts after the one that follows it.</summary>
    private static string Compose(char letter, List<Mark> marks)
    {
        while (Array.Find(Marks, mark => mark.Without(letter) is not null) is { } held)
        {
            letter = held.Without(letter)!.Value;
            marks.Insert(0, held);
        }

        var apart = new StringBuilder();
        foreach (Mark mark in marks.OrderBy(mark => mark.Position))
        {
            if (mark.On(letter) is { } accented)
                letter = accented;
            else
                apart.Append(mark.Sign);
        }
        return letter + apart.ToString();
    }

    /// <param name="Sign">The accent as a character of its own.</param>
    /// <param name="Position">Unicode's combining class, by which a letter's accents are ordered.</param>
    /// <param name="Pairs">Each letter that takes the accent, followed by that letter with it.</param>
    private sealed record Mark(char Sign, int Position, string Pairs)
    {
        public char? On(char letter) => Partner(letter, side: 0);

        public char? Without(char letter) => Partner(letter, side: 1);

        private char? Partner(char letter, int side)
        {
            for (int pair = 0; pair < Pairs.Length; pair += 2)
            {
                if (Pairs[pair + side] == letter)
                    return Pairs[pair + 1 - side];
            }
            return null;
        }
    }
}
