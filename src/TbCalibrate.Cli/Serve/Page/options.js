// The options of a job: changing them, wording them, and the form for any of them.
import { button, field, fold, h, inWords, menu } from "./dom.js";
import { act, choose, goTo, session } from "./session.js";

/** The value of `columns` that leaves a role empty. */
export const NO_COLUMN = "none";

/** What the form holds. It outlasts a redraw. */
const draft = { key: "where", value: "" };

/** @param {string} key */
export const optionNamed = (key) => session.about.options.find((option) => option.key === key);

/** @param {string} key */
export const valuesOf = (key) =>
  session.job.choices.options.filter((option) => option.key === key).map((option) => option.value ?? "");

/**
 * The name and the value of NAME=VALUE.
 * @param {string | null} text
 */
export function pairOf(text) {
  const [name, ...rest] = (text ?? "").split("=");
  return { name, value: rest.join("=") };
}

/**
 * Gives options, each in place of any that it contradicts, and shows the table as it is then read.
 * @param {OptionValue[]} added
 * @param {(option: OptionValue) => boolean} [isDropped]
 */
export function setOptions(added, isDropped = () => false) {
  return act(async () => {
    let options = session.job.choices.options.filter((old) => !isDropped(old));
    for (const option of added) options = [...options.filter((old) => !replaces(option, old)), option];
    await choose({ options });
    await goTo("check");
  });
}

/** @param {OptionValue} option */
export function describe(option) {
  const { name, value } = pairOf(option.value);
  if (option.key === "columns" && value === "HEADER") return `a column as the ${inWords(name)}`;
  if (option.key === "columns" && value)
    return value === NO_COLUMN ? `no ${inWords(name)}` : `“${value}” as the ${inWords(name)}`;
  if (option.key === "cluster" && option.value) return `“${option.value}” as the cluster`;
  if (option.key === "units" && value) return `the ${inWords(name)} in ${value}`;
  if (option.key === "where" && option.value) return `only ${option.value}`;
  if (option.key === "covariates" && option.value) return `“${option.value}” as a risk factor`;
  return option.value ? `${titleOf(option.key)} ${option.value}` : titleOf(option.key);
}

/**
 * Opens the form on an option that the user must fill in.
 * @param {OptionValue} option
 */
export async function fillIn(option) {
  Object.assign(draft, { key: option.key, value: option.value ?? "" });
  await act(() => goTo("check"));
  document.getElementById("more")?.setAttribute("open", "");
  const input = document.getElementById("option-value");
  input?.focus();
  if (input instanceof HTMLInputElement) input.select();
}

/** The options that were given, each with a button to take it back. */
export function givenOptions() {
  const chips = session.job.choices.options.map((option) => {
    const remove = () => setOptions([], (each) => each.key === option.key && each.value === option.value);
    const text = describe(option);
    return h("li", {}, h("span", {}, text), button("×", remove, { ariaLabel: `Take back ${text}` }));
  });
  return chips.length > 0 && h("section", {}, h("h2", {}, "Your choices"), h("ul", { className: "chips" }, chips));
}

export function optionForm() {
  const input = h("input", { id: "option-value", value: draft.value, autocomplete: "off", required: true });
  input.oninput = () => (draft.value = input.value);
  const help = h("p", { className: "hint" });

  const show = (/** @type {string} */ key) => {
    const option = optionNamed(key);
    draft.key = key;
    input.placeholder = option?.shape ?? "";
    input.disabled = option?.form === "Switch";
    help.textContent = option?.description ?? "";
  };
  show(draft.key);

  const add = (/** @type {Event} */ event) => {
    event.preventDefault();
    setOptions([{ key: draft.key, value: input.disabled ? null : input.value.trim() }]);
    draft.value = "";
  };

  /** @type {[string, string][]} */
  const all = session.about.options.map((option) => [option.key, titleOf(option.key)]);
  const form = h(
    "form",
    { onsubmit: add },
    field("Option", menu(all, draft.key, show, { id: "option-key" })),
    help,
    field("Value", input),
    h("button", { id: "option-add" }, "Add the option"),
  );
  return fold("more", "More options", form);
}

/** @param {string} key */
function titleOf(key) {
  return (optionNamed(key)?.flag ?? key).replaceAll("-", " ").trim();
}

/**
 * @param {OptionValue} option
 * @param {OptionValue} old
 */
function replaces(option, old) {
  if (option.key !== old.key) return false;
  const form = optionNamed(option.key)?.form;
  if (form === "Table") return pairOf(option.value).name === pairOf(old.value).name;
  const keepsAll = form === "List" || form === "CommaList" || form === "Choices";
  return !keepsAll || option.value === old.value;
}
