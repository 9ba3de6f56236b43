// The jobs that the page offers, and the files that each starts from.
import { session, view } from "./session.js";

/** Stands for all of a job's files, as a folder of WHO's downloads. */
export const ALL_FILES = ".";

/** @type {[string, string][]} */
export const PAPERS = [
  ["dye-2012", "Dye 2012"],
  ["dye-1998", "Dye et al. 1998"],
  ["dowdy-2009", "Dowdy and Chaisson 2009"],
  ["arinaminpathy-2015", "Arinaminpathy and Dowdy 2015"],
];

/** @type {Kind[]} */
export const KINDS = [
  {
    id: "survey",
    title: "A patient survey",
    needs: "How long are the delays, and for whom? A row for each patient, with dates or days.",
    source: "Table",
    model: "survey",
    example: {
      file: "simulated-survey.csv",
      credit: "simulated patients, who are not real",
      options: ["sex", "residence"].map((value) => ({ key: "covariates", value })),
    },
  },
  {
    id: "country",
    title: "A country",
    needs: "How much TB is there, and where is it going? WHO's downloads, or your own table by year.",
    source: "Table",
    model: "country",
    example: { file: "viet-nam.csv", credit: "TB in Viet Nam (WHO Global TB Programme)" },
  },
  {
    id: "plan",
    title: "A plan",
    needs: "What would more testing or screening buy, and at what cost? A fit's parameters.json.",
    source: "ParameterFile",
    model: "",
    example: { file: "viet-nam.parameters.json", credit: "a fit to Viet Nam (data of the WHO Global TB Programme)" },
  },
  {
    id: "visits",
    title: "Visits before diagnosis",
    needs: "How often does a visit miss TB? The number of providers that each patient saw.",
    source: "Table",
    model: "pathway",
    example: { file: "visits-kampala-2021.csv", credit: "contacts in Kampala (Mercaldo et al. 2021)" },
  },
  {
    id: "providers",
    title: "Paths between providers",
    needs: "Where do patients start, and who diagnoses them? The type of provider at each visit.",
    source: "Table",
    model: "providers",
    example: { file: "visits-simulated.csv", credit: "simulated patients, who are not real" },
  },
  {
    id: "studies",
    title: "Delay studies",
    needs: "What do published studies say together? A row for each study, with its median or mean.",
    source: "Table",
    model: "delay-studies",
    example: { file: "patient-delay-studies-ethiopia.csv", credit: "ten Ethiopian studies (Alene et al. 2020)" },
  },
  {
    id: "yearly",
    title: "Yearly cases",
    needs: "What does the trend say of transmission? Cases and population, or a rate, by year.",
    source: "Table",
    model: "transmission",
    example: {
      file: "netherlands.csv",
      credit: "notified cases in the Netherlands (Statistics Netherlands)",
      options: [{ key: "years", value: "1951-1989" }],
    },
  },
  {
    id: "paper",
    title: "A paper to check",
    needs: "Do its figures follow from its model? Four papers are built in, or add a claims file.",
    source: "Claims",
    model: "",
  },
  {
    id: "problem",
    title: "A problem file",
    needs: "Run a .toml file that you or a colleague wrote. Add the tables that it names.",
    source: "ProblemFile",
    model: "",
  },
];

export const currentKind = () => KINDS.find((kind) => kind.id === view().kind);

/** @param {string} name */
export const isToml = (name) => /\.toml$/i.test(name);

/**
 * What a job could start from, likeliest first.
 * @param {Kind} kind
 * @returns {[file: string, text: string][]}
 */
export function sourcesFor(kind) {
  const names = session.job.files.map((file) => file.name);
  const isJson = (/** @type {string} */ name) => /\.json$/i.test(name);
  const isTable = (/** @type {string} */ name) => !isToml(name) && !isJson(name);
  const suits = { Table: isTable, ProblemFile: isToml, Claims: isToml, ParameterFile: isJson }[kind.source];

  /** @type {[string, string][]} */
  const own = names.filter(suits).map((name) => [name, name]);
  if (kind.source === "Claims") return [...own, ...PAPERS];
  return kind.id === "country" && own.length > 1 ? [[ALL_FILES, "All: WHO's downloads"], ...own] : own;
}
