// The controls for plans, their years and their costs.
import { button, field, fold, h, menu } from "./dom.js";
import { isToml } from "./kinds.js";
import { fileOf, illustrate, tidy } from "./plan-file.js";
import { act, session, textOf } from "./session.js";

/**
 * @typedef {object} Editing
 * @property {PlanForm} form
 * @property {PlanMenu} offer
 * @property {() => void} typed Called when a value has changed.
 * @property {() => void} reshaped Called when the form must be drawn again as well.
 */

/** @param {Editing} editing */
export function planForm(editing) {
  const { form, offer } = editing;
  if (form.text !== null) return asText(editing);

  const add = () => {
    let number = form.plans.length + 1;
    while (form.plans.some((plan) => plan.name === `Plan ${number}`)) number++;
    form.plans.push({ name: `Plan ${number}`, set: [] });
  };
  const years = h(
    "div",
    { className: "row" },
    field("First year", numberBox(editing, form, "from", "from")),
    field("Years to build up", numberBox(editing, form, "over", "over")),
    offer.prices.length > 0 && field("Last year", numberBox(editing, form, "to", "to")),
  );
  return [
    ...form.plans.map((plan, index) => planCard(editing, plan, index)),
    reshaping(editing, "Add a plan", add, { id: "add-plan" }),
    offer.prices.length > 0 && costs(editing),
    fold("years", "Years", years),
    reshaping(editing, "Edit as a file", () => (form.text = fileOf(form, offer)), { id: "as-text", className: "link" }),
    ...ownFiles(editing),
  ];
}

/**
 * @param {Editing} editing
 * @param {string} text
 * @param {() => unknown} change
 * @param {Partial<HTMLButtonElement>} properties
 */
function reshaping(editing, text, change, properties) {
  const press = () => {
    change();
    editing.reshaped();
  };
  return button(text, press, properties);
}

/**
 * A box that keeps one property of the form up to date.
 * @template {string} Key
 * @param {Editing} editing
 * @param {Record<Key, string>} owner
 * @param {Key} key
 * @param {Partial<HTMLInputElement>} properties
 */
function box(editing, owner, key, properties) {
  const input = h("input", { autocomplete: "off", ...properties, value: owner[key] });
  input.addEventListener("input", () => {
    owner[key] = input.value;
    editing.typed();
  });
  return input;
}

/**
 * @template {string} Key
 * @param {Editing} editing
 * @param {Record<Key, string>} owner
 * @param {Key} key
 * @param {string} id
 * @param {string | null} [ariaLabel]
 */
function numberBox(editing, owner, key, id, ariaLabel = null) {
  return box(editing, owner, key, { type: "number", step: "any", id: `plan-${id}`, ariaLabel });
}

/**
 * @param {Editing} editing
 * @param {Plan} plan
 * @param {number} index
 */
function planCard(editing, plan, index) {
  const { form, offer } = editing;
  const unset = offer.activities.filter((item) => !plan.set.some((each) => each.name === item.name));

  const add = (/** @type {string} */ name) => {
    const item = unset.find((each) => each.name === name);
    if (item) plan.set.push({ name, value: tidy(item.value * (item.isShare ? 100 : 1), 4) });
    editing.reshaped();
    document.getElementById(`plan-${index}-${name}`)?.focus();
  };
  /** @type {[string, string][]} */
  const choices = unset.map((item) => [item.name, item.label]);
  const more = plan.set.length > 0 ? "Also change…" : "Choose what it changes…";

  return h(
    "section",
    { className: "plan" },
    h(
      "div",
      { className: "title" },
      box(editing, plan, "name", { id: `plan-${index}`, ariaLabel: `Name of plan ${index + 1}` }),
      reshaping(editing, "×", () => form.plans.splice(index, 1), { ariaLabel: `Remove plan ${index + 1}` }),
    ),
    plan.set.map((setting) => activityRow(editing, plan, setting, `${index}-${setting.name}`)),
    menu([["", more], ...choices], "", add, { id: `plan-${index}-more`, ariaLabel: `Add to plan ${index + 1}` }),
  );
}

/**
 * @param {Editing} editing
 * @param {Plan} plan
 * @param {Plan["set"][0]} setting
 * @param {string} id
 */
function activityRow(editing, plan, setting, id) {
  const item = editing.offer.activities.find((each) => each.name === setting.name);
  const label = item?.label ?? setting.name;
  const unit = item?.isShare ? "%" : item?.unit;
  const input = numberBox(editing, setting, "value", id);
  const remove = () => plan.set.splice(plan.set.indexOf(setting), 1);
  return h(
    "div",
    { className: "activity" },
    h("label", { htmlFor: input.id }, unit ? `${label} (${unit})` : label),
    input,
    reshaping(editing, "×", remove, { ariaLabel: `Do not change: ${label}` }),
  );
}

/** @param {Editing} editing */
function costs(editing) {
  const { form, offer } = editing;
  const rows = offer.prices.map(({ name, label }) => {
    const price = (form.prices[name] ??= { value: "", low: "", high: "" });
    const value = numberBox(editing, price, "value", name);
    return [
      h("label", { htmlFor: value.id }, label),
      value,
      numberBox(editing, price, "low", `${name}-low`, `Lowest: ${label}`),
      numberBox(editing, price, "high", `${name}-high`, `Highest: ${label}`),
    ];
  });
  const heads = ["", "Cost", "Lowest", "Highest"].map((text) => h("small", {}, text));
  const fill = { id: "illustrate", className: "link" };
  return fold(
    "costs",
    "Costs",
    h(
      "p",
      { className: "hint" },
      "Give your own, with a range if you are unsure. To see how it works, ",
      reshaping(editing, "fill in illustrative costs", () => illustrate(form), fill),
    ),
    h("div", { className: "prices" }, heads, rows.flat()),
    h(
      "div",
      { className: "row" },
      field("Worth of a DALY", numberBox(editing, form, "threshold", "threshold")),
      field("Currency", box(editing, form, "currency", { id: "plan-currency" })),
      field("Discount (%)", numberBox(editing, form, "discount", "discount")),
    ),
  );
}

/** @param {Editing} editing */
function ownFiles({ form }) {
  const names = session.job.files.map((file) => file.name).filter(isToml);
  const use = (/** @type {string} */ name) => act(async () => (form.text = await textOf(name)));
  return names.map((name) => button(`Use the plans in ${name}`, () => use(name), { className: "link" }));
}

/** @param {Editing} editing */
function asText(editing) {
  const { form } = editing;
  const area = h("textarea", { id: "plan-text", value: form.text ?? "", spellcheck: false, ariaLabel: "plan.toml" });
  area.oninput = () => {
    form.text = area.value;
    editing.typed();
  };
  const back = "Discard this text, and go back to the form";
  return [area, reshaping(editing, back, () => (form.text = null), { id: "as-text", className: "link" })];
}
