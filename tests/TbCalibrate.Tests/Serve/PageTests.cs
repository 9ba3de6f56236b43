using System.IO.Compression;
using Microsoft.Playwright;
using TbCalibrate.Tests.Country;
using TbCalibrate.Tests.Reports;

namespace TbCalibrate.Tests.Serve;

/// <summary>One browser for all of a class's tests, started by the first that needs it.</summary>
public sealed class SharedBrowser : IAsyncLifetime
{
    private IPlaywright playwright;
    private IBrowser browser;

    public async Task<IBrowserContext> NewSmallLaptop()
    {
        playwright ??= await Playwright.CreateAsync();
        browser ??= await BrowserFactAttribute.Launch(playwright);
        return await browser.NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 720 },
            }
        );
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (browser?.CloseAsync() ?? Task.CompletedTask);
        playwright?.Dispose();
    }
}

public class PageTests(RunningServer server, SharedBrowser browser)
    : Sandbox,
        IClassFixture<RunningServer>,
        IClassFixture<SharedBrowser>
{
    private const int PatienceMs = 180_000;

    private readonly List<string> trouble = [];
    private IPage page;

    [BrowserFact]
    public async Task A_survey_goes_from_its_table_to_a_download_that_the_command_repeats()
    {
        await Open();
        await Add(Project("data/simulated-line-list.csv"));
        await Press("A patient survey How");
        Assert.Equal("onset", await page.GetByLabel("Role of onset_date").InputValueAsync());

        await Select("Role of sex", "covariates");
        await Reload();
        Assert.Equal("covariates", await page.GetByLabel("Role of sex").InputValueAsync());

        await page.Locator("#run").ClickAsync();
        await page.Locator("#stop, #download").WaitForAsync();
        await Reload();
        Says("median total delay", await ReportText());

        string folder = await Download();
        Says("covariates = [\"sex\"]", await File.ReadAllTextAsync(Path.Combine(folder, "problem.toml")));
        Assert.True(File.Exists(Path.Combine(folder, "results/tables.docx")));
        await Downloads.CommandsGiveTheSameBytes(folder);
    }

    [BrowserFact]
    public async Task A_country_is_chosen_from_whos_downloads_and_its_plan_follows_each_change()
    {
        await Open();
        await Add(Directory.GetFiles(MadeUpCountries.WriteDownloads(At("who"))));
        await Press("A country How");
        Assert.True(await page.Locator("#run").IsDisabledAsync());

        await Select("Country", "country=Bland");
        string rows = await page.Locator("tbody").InnerTextAsync();
        Says("BBB", rows);
        Assert.DoesNotContain("AAA", rows);

        await page.GetByText("More options").ClickAsync();
        await AddOption("intervals", "none");
        await AddOption("starts", "1");
        await Press("Run");
        Says("Bland", await ReportText());

        await Press("Try plans");
        await Press("fill in illustrative costs");
        PlanOutcome half = await DownloadPlan("half");
        await page.GetByLabel("Coverage of the new test (%)").FillAsync("100");
        await page.GetByLabel("Cost of a new test", new() { Exact = true }).FillAsync("40");
        await page.Locator("#download").WaitForAsync();
        await Reload();
        PlanOutcome whole = await DownloadPlan("whole");

        // Twice the coverage has nearly twice the effect, and each test now costs about twice as much more.
        Assert.InRange(whole.Dalys / half.Dalys, 1.7, 2.0);
        Assert.InRange(whole.Cost / half.Cost, 3, 5);
        Says("illustrative", await ReportText());
        await Downloads.CommandsGiveTheSameBytes(At("whole"));
    }

    [BrowserFact]
    public async Task A_misread_table_is_mended_by_keyboard_with_a_menu_and_a_remedy()
    {
        string weeks = string.Concat(Enumerable.Range(0, 59).Select(row => $"{1 + row % 5},{20 + row % 31}\n"));
        await Open();
        await Add(Write("misread.csv", $"cough,patient_delay\n{weeks}soon,44\n"));
        await Press("A patient survey How");
        Says("unit guessed", await page.Locator("thead").InnerTextAsync());

        // Browsing a menu must give the column none of the roles on the way.
        await page.GetByLabel("Role of cough").FocusAsync();
        await page.Keyboard.PressAsync("ArrowDown");
        await page.Keyboard.TypeAsync("patient");
        await page.Keyboard.PressAsync("Tab");
        await Idle();
        Assert.Equal(["“cough” as the patient delay"], await page.Locator(".chips span").AllTextContentsAsync());
        Says("soon", await page.Locator(".error").InnerTextAsync());

        await page.GetByRole(AriaRole.Button, new() { Name = "skip bad rows" }).PressAsync("Enter");
        await Idle();
        Says("soon", await page.Locator(".left-out").InnerTextAsync());
        await Select("Unit of the patient delay", "weeks");
        Assert.DoesNotContain("guessed", await page.Locator("thead").InnerTextAsync());
        await page.Locator("#run").PressAsync("Enter");

        string folder = await Download();
        DelaySummary delay = SurveyResult.Read(Path.Combine(folder, "results/survey.json")).Summaries["patient"];
        Assert.Equal((59, 21), (delay.Rows, delay.Observed.Median));
    }

    [BrowserFact]
    public async Task Markup_in_names_and_cells_stays_text()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        await Open();
        await Add(
            Write("<b id=b>.csv", $"{Markup},site\n1,{Markup}\n2,</td><script>alert(2)</script>\n1,'&amp;\n3,a\n")
        );
        await Press("Visits before diagnosis How");
        await Select($"Role of {Markup}", "doctors");
        await page.GetByText("More options").ClickAsync();
        await AddOption("where", $"site={Markup}!");
        Says(Markup, await page.Locator(".error").InnerTextAsync());
        await Press("Take back only site");
        await AddOption("sum", "all");

        Assert.Equal(Markup, await page.Locator(".header").First.InnerTextAsync());
        Says("</td><script>alert(2)</script>", await page.Locator("tbody").InnerTextAsync());
        Assert.Equal(0, await page.Locator("body :is(img, script, #b)").CountAsync());
        await Press("Run");
        Says(Markup, await ReportText());
        await Press("Try plans");
        await page.GetByLabel("Name of plan 1").FillAsync($"\"{Markup}\\");
        await page.GetByLabel("Add to plan 1").SelectOptionAsync("failure");
        await page.Locator("#download").WaitForAsync();
        Says($"\"{Markup}\\", await ReportText());
        await Download();
    }

    [BrowserFact]
    public async Task A_second_tab_on_the_same_job_gets_a_copy_of_its_own()
    {
        await Open();
        await Press("Try an example: Yearly cases");
        IPage first = page;

        page = await first.Context.NewPageAsync();
        await page.GotoAsync(first.Url);
        await Idle();
        Says("39 rows", await page.Locator(".account").InnerTextAsync());
        await page.GetByLabel("Years to fit").FillAsync("1960-1969");
        await page.Keyboard.PressAsync("Enter");
        await Idle();
        Says("10 rows", await page.Locator(".account").InnerTextAsync());
        Assert.Equal("1960", await page.Locator("tbody td").First.InnerTextAsync());

        page = first;
        await Reload();
        Says("39 rows", await page.Locator(".account").InnerTextAsync());
    }

    private async Task Open()
    {
        IBrowserContext context = await browser.NewSmallLaptop();
        context.SetDefaultTimeout(PatienceMs);
        context.WebError += (_, error) => trouble.Add(error.Error);
        context.Dialog += (_, dialog) => trouble.Add(dialog.Message);
        context.Request += (_, request) =>
        {
            if (!request.Url.StartsWith(server.Address, StringComparison.Ordinal))
                trouble.Add(request.Url);
        };
        page = await context.NewPageAsync();
        await page.GotoAsync(server.Address);
        await Idle();
    }

    /// <summary>Waits for the page to settle, and holds every screen to the window.</summary>
    private async Task Idle()
    {
        await page.Locator("main[aria-busy=false] > *").WaitForAsync();
        const string Fits = "main => main.scrollWidth <= innerWidth && main.scrollHeight <= main.clientHeight";
        Assert.True(await page.Locator("main").EvaluateAsync<bool>(Fits));
        Assert.Empty(await page.Locator("#notice").InnerTextAsync());
        Assert.Empty(trouble);
    }

    private async Task Reload()
    {
        await page.ReloadAsync();
        await Idle();
    }

    private async Task Add(params string[] files)
    {
        IFileChooser chooser = await page.RunAndWaitForFileChooserAsync(() =>
            page.Locator("#choose-files").ClickAsync()
        );
        await chooser.SetFilesAsync(files);
        await page.Locator("#file-list li").First.WaitForAsync();
        await Idle();
    }

    private async Task Press(string name)
    {
        await page.GetByRole(AriaRole.Button, new() { Name = name }).ClickAsync();
        await Idle();
    }

    private async Task Select(string label, string value)
    {
        await page.GetByLabel(label, new() { Exact = true }).SelectOptionAsync(value);
        await Idle();
    }

    private async Task AddOption(string key, string value)
    {
        await Select("Option", key);
        await page.GetByLabel("Value").FillAsync(value);
        await Press("Add the option");
    }

    private Task<string> ReportText() => page.FrameLocator("iframe").Locator("body:has(h1)").TextContentAsync();

    private async Task<string> Download(string folder = "download")
    {
        IDownload download = await page.RunAndWaitForDownloadAsync(() => page.Locator("#download").ClickAsync());
        await ZipFile.ExtractToDirectoryAsync(await download.PathAsync(), At(folder));
        await Idle();
        return At(folder);
    }

    private async Task<PlanOutcome> DownloadPlan(string folder)
    {
        string path = Path.Combine(await Download(folder), "results/plans/simulation.json");
        var derived = System.Text.Json.Nodes.JsonNode.Parse(await File.ReadAllTextAsync(path))["derived"];
        return new((double)derived["New_test.dalys_averted"], (double)derived["New_test.cost"]);
    }

    private sealed record PlanOutcome(double Dalys, double Cost);
}
