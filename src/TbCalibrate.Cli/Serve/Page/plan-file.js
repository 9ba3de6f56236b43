// The form of plans, and the file that it stands for.

/** @type {[name: string, activity: string, value: string][]} */
const USUAL_PLANS = [
  ["New test", "new_test_coverage", "50"],
  ["Screening", "share_screened", "1"],
  ["Preventive treatment", "contacts_per_case", "1"],
];

/** @type {Record<string, string>} Round numbers, and no country's. */
const ILLUSTRATIVE_PRICES = {
  cost_per_old_test: "3",
  cost_per_new_test: "20",
  cost_per_screening: "5",
  cost_per_screening_test: "20",
  cost_per_treatment: "300",
  cost_per_contact: "60",
  cost_per_better_treatment: "150",
};
const ILLUSTRATIVE_THRESHOLD = "500";

export const ILLUSTRATIVE_NOTE =
  "Some costs, or the worth of a DALY, are illustrative round numbers. Put in your own before you decide anything.";

const USUAL_YEARS = 10;

/**
 * @param {PlanMenu} menu
 * @returns {PlanForm}
 */
export function newForm(menu) {
  const usual = USUAL_PLANS.filter(([, activity]) => menu.activities.some((item) => item.name === activity));
  const plans = usual.map(([name, activity, value]) => ({ name, set: [{ name: activity, value }] }));
  return {
    plans: plans.length > 0 ? plans : [{ name: "Plan 1", set: [] }],
    from: String(menu.firstYear ?? ""),
    over: menu.firstYear === null ? "" : "3",
    to: menu.firstYear === null ? "" : String(menu.firstYear + USUAL_YEARS - 1),
    discount: "3",
    threshold: "",
    currency: "",
    prices: Object.fromEntries(menu.prices.map((item) => [item.name, { value: "", low: "", high: "" }])),
    isIllustrative: false,
    text: null,
  };
}

/**
 * Fills whichever prices are empty.
 * @param {PlanForm} form
 */
export function illustrate(form) {
  for (const [name, price] of Object.entries(form.prices)) price.value ||= ILLUSTRATIVE_PRICES[name] ?? "";
  form.threshold ||= ILLUSTRATIVE_THRESHOLD;
  form.isIllustrative = true;
}

/**
 * Whether any number that the page supplied is still there.
 * @param {PlanForm} form
 */
export function restsOnIllustration(form) {
  const hasPrice = Object.entries(form.prices).some(([name, price]) => price.value === ILLUSTRATIVE_PRICES[name]);
  return form.isIllustrative && (hasPrice || form.threshold === ILLUSTRATIVE_THRESHOLD);
}

/**
 * What the form lacks before it can be run; null if nothing.
 * @param {PlanForm} form
 * @param {PlanMenu} menu
 */
export function lackOf(form, menu) {
  if (form.text !== null) return null;
  if (form.plans.every((plan) => plan.set.length === 0))
    return "Choose what a plan changes, and its result appears here.";
  const unfinished = form.plans.find((plan) => plan.name.trim() === "" || plan.set.some((each) => each.value === ""));
  if (unfinished) return "Give each plan a name, and a number for each thing that it changes.";

  // The library would ask for a share from 0 to 1, which here would be read as a percentage.
  const shares = form.plans.flatMap((plan) => plan.set).filter(({ name }) => isShare(name, menu));
  const isNoPercent = (/** @type {string} */ typed) => Number(typed) < 0 || Number(typed) > 100;
  if (shares.some(({ value }) => isNoPercent(value))) return "A percentage must be from 0 to 100.";
  const hasDiscount = form.discount !== "" && Number(form.discount) >= 0 && Number(form.discount) < 100;
  if (!hasDiscount) return "Give the discount as a percentage a year, such as 3, or 0 for none.";

  const isHalfGiven = (/** @type {Price} */ { value, low, high }) => (low || high) && !(value && low && high);
  return Object.values(form.prices).some(isHalfGiven) ? "A cost with a range needs its value and both ends." : null;
}

/**
 * @param {PlanForm} form
 * @param {PlanMenu} menu
 */
export function fileOf(form, menu) {
  if (form.text !== null) return form.text;

  const prices = Object.entries(form.prices).filter(([, price]) => price.value !== "");
  const economics = [
    "",
    "[economics]",
    ...numberKey("from", form.from),
    ...numberKey("to", form.to),
    ...numberKey("discount", form.discount, true),
    ...numberKey("threshold", form.threshold),
    ...(form.currency ? [`currency = ${quoted(form.currency)}`] : []),
    "",
    "[parameters]",
    ...prices.map(([name, price]) => `${name} = ${priceOf(price)}`),
  ];

  const scenario = (/** @type {Plan} */ plan) => [
    "",
    "[[scenarios]]",
    `name = ${quoted(plan.name.trim())}`,
    ...numberKey("from", form.from),
    ...numberKey("over", form.over),
    ...plan.set.flatMap(({ name, value }) => numberKey(`set.${quoted(name)}`, value, isShare(name, menu))),
  ];
  return [
    "format = 1",
    ...(restsOnIllustration(form) ? [`notes = ${quoted(ILLUSTRATIVE_NOTE)}`] : []),
    ...(menu.prices.length > 0 ? economics : []),
    ...form.plans.filter((plan) => plan.set.length > 0).flatMap(scenario),
    "",
  ].join("\n");
}

/**
 * A number without the noise that binary arithmetic leaves in its last digits.
 * @param {number} value
 * @param {number} [digits]
 */
export const tidy = (value, digits = 12) => String(Number(value.toPrecision(digits)));

/**
 * @param {string} name
 * @param {PlanMenu} menu
 */
function isShare(name, menu) {
  return menu.activities.some((item) => item.name === name && item.isShare);
}

/** @param {Price} price */
function priceOf({ value, low, high }) {
  return low ? `{ value = ${Number(value)}, range = [${Number(low)}, ${Number(high)}] }` : String(Number(value));
}

/**
 * @param {string} key
 * @param {string} typed
 * @param {boolean} [isPercent]
 */
function numberKey(key, typed, isPercent = false) {
  return typed === "" ? [] : [`${key} = ${tidy(Number(typed) / (isPercent ? 100 : 1))}`];
}

/**
 * JSON's strings are TOML's too.
 * @param {string} text
 */
function quoted(text) {
  return JSON.stringify(text);
}
