using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace TbCalibrate.Cli.Serve;

/// <summary>
/// Listens on loopback, and passes on only those requests that carry the secret and come from its own page.
/// Kestrel runs with no host around it, so that no file or variable can configure another address.
/// </summary>
internal sealed class LocalServer : IHttpApplication<HttpContext>, IDisposable
{
    private const int SecretDigits = 32;

    private readonly string secret = RandomNumberGenerator.GetHexString(SecretDigits, lowercase: true);
    private readonly Func<HttpContext, string[], Task> answer;
    private readonly KestrelServer kestrel;

    /// <param name="port">The port; 0 for any that is free.</param>
    /// <param name="answer">Answers a request, given the steps of its path after the secret.</param>
    public LocalServer(int port, Func<HttpContext, string[], Task> answer)
    {
        this.answer = answer;
        var options = new KestrelServerOptions { AddServerHeader = false };
        options.Limits.MaxRequestBodySize = UploadLimits.BytesOfChoices;
        options.Listen(IPAddress.Loopback, port, listener => listener.Protocols = HttpProtocols.Http1);

        NullLoggerFactory silence = NullLoggerFactory.Instance;
        var sockets = new SocketTransportFactory(Options.Create(new SocketTransportOptions()), silence);
        kestrel = new(Options.Create(options), sockets, silence);
        try
        {
            kestrel.StartAsync(this, CancellationToken.None).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            kestrel.Dispose();
            throw Option.Port.Error("this port is in use, or is not allowed. Give another, or leave it out.");
        }
        Address = $"{kestrel.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.Single()}/{secret}/";
    }

    /// <summary>The secret is in the path. A cookie would go to every other port of this computer too.</summary>
    public string Address { get; }

    public void Dispose() => kestrel.Dispose();

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public void DisposeContext(HttpContext context, Exception? exception) { }

    public Task ProcessRequestAsync(HttpContext context)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";

        string[] steps = (context.Request.Path.Value ?? "").Split('/');
        if (!IsFromOwnPage(context) || steps is not [_, var offered, .. var rest] || !IsSecret(offered))
        {
            context.Response.StatusCode = StatusCodes.Status403Forbidden;
            context.Response.ContentType = "text/plain";
            return context.Response.WriteAsync("Open the whole address that tbcal serve printed.\n");
        }

        if (rest.Length > 0)
            return answer(context, rest);
        context.Response.Redirect($"/{secret}/");
        return Task.CompletedTask;
    }

    /// <summary>Another site can point a name of its own at this computer, but cannot forge these headers.</summary>
    private static bool IsFromOwnPage(HttpContext context)
    {
        const int UsualPort = 80;
        HostString host = context.Request.Host;
        string? origin = context.Request.Headers.Origin;
        return host.Host is "127.0.0.1" or "localhost"
            && (host.Port ?? UsualPort) == context.Connection.LocalPort
            && (origin is null || origin == $"http://{host.Value}");
    }

    private bool IsSecret(string offered) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(offered), Encoding.UTF8.GetBytes(secret));
}
