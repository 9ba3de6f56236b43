// The second screen: what will be read, and the way to run it.
import { button, count, field, fold, h, inWords, menu } from "./dom.js";
import { ALL_FILES, currentKind, sourcesFor } from "./kinds.js";
import { message } from "./messages.js";
import { givenOptions, optionForm, pairOf, setOptions, valuesOf } from "./options.js";
import { act, choose, goTo, load, run, saveFile, session, view } from "./session.js";
import { hasMenus, tableView } from "./table.js";

/** The headers under which tables of many places name them. */
const PLACE_HEADERS = ["country", "iso3"];

/** @type {Table | null} The last table that listed its places, as an error in one place's rows may not. */
let places = null;

export function checkScreen() {
  const { reading, job } = session;
  const kind = currentKind();
  const example = view().example;
  const go = () => act(() => (job.run?.product?.isComplete ? goTo("report") : run()));

  const side = h(
    "div",
    { id: "side", className: "scrolls" },
    h("h1", {}, kind?.title),
    kind && sourceMenu(kind),
    example?.file === job.choices.file && h("p", { className: "hint" }, `An example: ${example.credit}.`),
    placeMenu(),
    kind?.id === "survey" && optionField("A long delay is over (days)", "long_delay", "optional, for odds ratios"),
    (kind?.id === "yearly" || kind?.id === "country") && optionField("Years to fit", "years", "all, or as 2000-2019"),
    givenOptions(),
    reading && reading.sets.length > 0 && account(reading.sets),
    reading && optionForm(),
  );
  const action = button("Run", go, { id: "run", className: "primary", disabled: Boolean(reading?.error) });
  return h("div", { className: "split" }, h("aside", {}, side, h("footer", {}, action)), pane());
}

function pane() {
  const { reading, text } = session;
  const asksForPlace = isPlaceMissing();
  const messages = h(
    "div",
    { id: "messages", className: "messages" },
    asksForPlace && h("p", { className: "message" }, "These data are of many countries. Choose one on the left."),
    !asksForPlace && reading?.error && message(reading.error, "error"),
    reading?.warnings.map((warning) => message(warning, "warning")),
  );
  const about = "Each figure of the paper is worked out again from its model, and shown beside the published one.";
  const advice = hasMenus() ? "Check each column's role and unit." : "";
  const caption = `The first rows${reading?.error ? "" : " that will be used"}. ${advice}`;
  return h(
    "section",
    { className: "pane" },
    messages,
    text !== "" && editor(text),
    !reading && h("p", { className: "message" }, about),
    reading?.table && tableView(reading.table, reading.sets.length, caption),
  );
}

/** @param {Kind} kind */
function sourceMenu(kind) {
  const change = (/** @type {string} */ file) => act(() => choose({ file, options: [] }, { plan: null }).then(load));
  const select = menu(sourcesFor(kind), session.job.choices.file, change, { id: "source" });
  return field(kind.source === "Claims" ? "Paper" : "File", select);
}

/** @param {Table | null | undefined} table */
function placeHeader(table) {
  return PLACE_HEADERS.find((header) => table?.values[header]);
}

function isPlaceMissing() {
  const isOfPlaces = session.job.choices.file === ALL_FILES && placeHeader(session.reading?.table) !== undefined;
  return isOfPlaces && Boolean(session.reading?.error) && valuesOf("where").length === 0;
}

function placeMenu() {
  const isOfPlace = (/** @type {string | null} */ condition) => PLACE_HEADERS.includes(pairOf(condition).name);
  const condition = valuesOf("where").find(isOfPlace);
  places = session.reading?.table ?? (condition ? places : null);
  const header = placeHeader(places);
  if (!header || !places || !["country", "yearly"].includes(view().kind)) return null;

  const names = [...(places.values[header] ?? [])].sort((first, second) => first.localeCompare(second));
  /** @type {[string, string][]} */
  const choices = names.map((name) => [`${header}=${name}`, name]);
  if (!choices.some(([value]) => value === condition)) choices.unshift([condition ?? "", condition ?? "Choose…"]);

  const change = (/** @type {string} */ value) =>
    setOptions([{ key: "where", value }], (old) => old.key === "where" && isOfPlace(old.value));
  return field("Country", menu(choices, condition ?? "", change, { id: "place" }));
}

/**
 * @param {string} label
 * @param {string} key
 * @param {string} placeholder
 */
function optionField(label, key, placeholder) {
  const input = h("input", { id: `option-${key}`, value: valuesOf(key)[0] ?? "", placeholder, autocomplete: "off" });
  input.onchange = () => {
    const value = input.value.trim();
    setOptions(value ? [{ key, value }] : [], (old) => old.key === key);
  };
  return field(label, input);
}

/** @param {DataSet[]} sets */
function account(sets) {
  const item = (/** @type {DataSet} */ set) => {
    const reasons = set.leftOut
      .filter((rows) => rows.isLoss)
      .map((rows) => h("div", { className: "loss" }, `${rows.rows.toLocaleString("en")} left out: ${rows.reason}`));
    return h("li", {}, h("b", {}, inWords(set.name)), `: ${count(set.rows, "row")}`, reasons);
  };
  const hasLoss = sets.some((set) => set.leftOut.some((rows) => rows.isLoss));
  const passedOver = sets.flatMap((set) => set.leftOut.filter((rows) => !rows.isLoss));
  const notes = new Set([
    ...passedOver.map((rows) => `${count(rows.rows, "row")} passed over: ${rows.reason}.`),
    ...sets.flatMap((set) => set.notes),
  ]);
  const list = h(
    "ul",
    { className: "notes" },
    [...notes].map((note) => h("li", {}, note)),
  );
  return h(
    "section",
    {},
    h("h2", {}, "What will be fitted"),
    h("ul", { className: "account" }, sets.map(item)),
    hasLoss && h("p", { className: "hint" }, "If the rows left out differ from the rest, the estimates are biased."),
    notes.size > 0 && fold("notes", `${count(notes.size, "note")} on the reading`, list),
  );
}

/** @param {string} text */
function editor(text) {
  const { file } = session.job.choices;
  const area = h("textarea", { id: "text", value: text, spellcheck: false, ariaLabel: `The text of ${file}` });
  area.oninput = () => saveFile(file, (session.text = area.value));
  area.onchange = () => act(load);
  const hint = h("p", { className: "hint" }, "You can edit this copy. It is read again when you leave the box.");
  return h("div", { className: "editor" }, hint, area);
}
