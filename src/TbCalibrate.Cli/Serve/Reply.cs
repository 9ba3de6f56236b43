using Microsoft.AspNetCore.Http;

namespace TbCalibrate.Cli.Serve;

/// <summary>An answer, with the least that a browser must let it do.</summary>
internal sealed record Reply(byte[] Bytes, string Type)
{
    private const string Unknown = "application/octet-stream";

    public int Status { get; init; } = StatusCodes.Status200OK;

    private string Policy { get; init; } = "sandbox; default-src 'none'";

    /// <summary>The page runs only its own scripts, speaks only to this server, and cannot be framed.</summary>
    public static Reply PartOfPage(string name, byte[] bytes) =>
        new(bytes, TypeOf(name))
        {
            Policy =
                "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; frame-src 'self'; "
                + "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
        };

    /// <summary>A report holds users' text, so it runs no script.</summary>
    public static Reply Result(string name, byte[] bytes) =>
        new(bytes, TypeOf(name))
        {
            Policy =
                "sandbox allow-same-origin allow-downloads allow-modals; default-src 'none'; "
                + "style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'",
        };

    /// <summary>Bytes to save, whatever they look like.</summary>
    public static Reply Attachment(byte[] bytes) => new(bytes, Unknown);

    public async Task SendTo(HttpResponse response)
    {
        response.StatusCode = Status;
        response.ContentType = Type;
        response.ContentLength = Bytes.Length;
        response.Headers.ContentSecurityPolicy = Policy;
        if (Type == Unknown)
            response.Headers.ContentDisposition = "attachment";
        await response.Body.WriteAsync(Bytes);
    }

    private static string TypeOf(string name) =>
        Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            _ => Unknown,
        };
}
