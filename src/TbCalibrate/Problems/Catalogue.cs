using TbCalibrate.Models;
using TbCalibrate.Models.Country;
using TbCalibrate.Models.Custom;
using TbCalibrate.Models.Delay;
using TbCalibrate.Models.Detection;
using TbCalibrate.Models.Dots;
using TbCalibrate.Models.Pathway;
using TbCalibrate.Models.Providers;
using TbCalibrate.Models.Transmission;

namespace TbCalibrate.Problems;

/// <summary>Built-in data that a model can be fitted to.</summary>
internal sealed record ExampleData(string File, string Credit, (double First, double Last)? Years = null)
{
    public static ExampleData Visits { get; } =
        new("visits-kampala-2021.csv", "contacts before diagnosis in Kampala (Mercaldo et al. 2021)");

    public static ExampleData Delays { get; } =
        new("symptom-duration-south-africa.csv", "duration of symptoms in South Africa (Baik et al. 2020, CC BY 4.0)");

    public static ExampleData Studies { get; } =
        new("patient-delay-studies-ethiopia.csv", "ten Ethiopian studies of patient delay (Alene et al. 2020)");

    public static ExampleData Journeys { get; } =
        new("visits-simulated.csv", "the visits of 399 simulated patients, who are not real");

    public static ExampleData Cases { get; } =
        new("netherlands.csv", "notified cases in the Netherlands (Statistics Netherlands)", (1951, 1989));

    public static ExampleData Country { get; } = new("viet-nam.csv", "TB in Viet Nam (WHO Global TB Programme)");
}

/// <summary>A model that problems can name.</summary>
internal sealed record ModelEntry(
    string Name,
    string Summary,
    string Paper,
    ExampleData Example,
    Func<Settings, Model> Create
)
{
    /// <summary>Whether its equations were rebuilt from a paper's prose, which every result must say.</summary>
    public bool IsReconstruction { get; init; }

    public IReadOnlyList<Reduction> Reductions { get; init; } = [];

    /// <summary>What a fit of it to data must say besides.</summary>
    public string? Caution { get; init; }

    /// <summary>The settings that name something in the data, and are checked once those are read.</summary>
    public IReadOnlyList<string> SettingsOfData { get; init; } = [];

    /// <summary>Whether the problem file states its equations.</summary>
    public bool TakesEquations { get; init; }

    /// <summary>What every result must say of a reconstruction.</summary>
    public string? Caveat =>
        IsReconstruction
            ? $"The {Name} model is a reconstruction from the prose of {Paper}, whose appendix was not available. "
                + "Parameters marked assumed are not the paper's."
            : null;
}

/// <summary>Every model, a line each.</summary>
internal static class Catalogue
{
    public const string CustomName = "custom";

    public static IReadOnlyList<ModelEntry> Models { get; } =
    [
        new(
            "pathway",
            "Patients by the number of doctors seen before diagnosis",
            "Dye 2012",
            ExampleData.Visits,
            settings => new PathwayModel(settings)
        )
        {
            Reductions = PathwayModel.Reductions,
        },
        new(
            ProvidersModel.Name,
            "Patients' visits to types of provider before diagnosis",
            "Dye 2012",
            ExampleData.Journeys,
            settings => new ProvidersModel(settings)
        )
        {
            Caution = ProvidersModel.Caution,
            SettingsOfData = ["types", "commonest", "referral"],
        },
        new("delay", "The distribution of patients' delays", "Dye 2012", ExampleData.Delays, settings => new DelayModel(
            settings
        )),
        new(
            "delay-studies",
            "Median delays pooled across studies",
            "Dye 2012",
            ExampleData.Studies,
            settings => new DelayStudiesModel(settings)
        ),
        new(
            "transmission",
            "Uninfected, latent, non-infectious and infectious people",
            "Dye 2012",
            ExampleData.Cases,
            settings => new TransmissionModel(settings)
        )
        {
            Caution = TransmissionModel.Caution,
        },
        new(
            "dots",
            "Transmission by age, with HIV and two treatment programmes",
            "Dye et al. 1998",
            ExampleData.Cases,
            settings => new DotsModel(settings)
        )
        {
            IsReconstruction = true,
        },
        new(
            "detection",
            "Case detection through repeated diagnostic attempts",
            "Dowdy and Chaisson 2009",
            ExampleData.Cases,
            settings => new DetectionModel(settings)
        )
        {
            IsReconstruction = true,
        },
        new(
            "stages",
            "Transmission by stage of illness and access to care",
            "Arinaminpathy and Dowdy 2015",
            ExampleData.Cases,
            settings => WrittenModels.Create("stages", settings)
        )
        {
            IsReconstruction = true,
        },
        new(
            CountryModel.Name,
            "A country's epidemic, from its notifications, surveys and deaths",
            "",
            ExampleData.Country,
            settings => new CountryModel(settings)
        ),
        new(
            CustomName,
            "Your own formulas or differential equations, in the problem file",
            "",
            ExampleData.Cases,
            settings => new CustomModel(settings)
        )
        {
            TakesEquations = true,
        },
    ];

    public static ModelEntry? Find(string name) => Models.FirstOrDefault(entry => entry.Name == name);

    public static ModelEntry Require(string name, Place place) =>
        Find(name)
        ?? throw new InputException(
            place,
            $"{Wording.Quote(name)} is not a model. {Wording.Suggest(name, Models.Select(entry => entry.Name))}"
        );
}
