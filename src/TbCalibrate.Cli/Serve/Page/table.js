// The table as it will be read, with a menu of roles over each column.
import { h, inWords, menu } from "./dom.js";
import { ALL_FILES } from "./kinds.js";
import { NO_COLUMN, pairOf, setOptions, valuesOf } from "./options.js";
import { session } from "./session.js";

/** A wider table has the columns with roles moved to the front, where they can be seen. */
const MOST_IN_VIEW = 7;
const MOST_COLUMNS = 400;

/** A wider table gets a box to find a column by. */
const MOST_TO_SCAN = 12;

/** What that box holds, for the table with these headers. */
let sought = { headers: "", text: "" };

/** @type {[key: string, text: string][]} Options of a survey that name a column, as a role does. */
const USES = [
  ["covariates", "risk factor"],
  ["cluster", "cluster"],
];

/** @type {Record<string, string | undefined>} */
const ROLES_OF_SURVEY = {
  onset: "onset date",
  first_visit: "first visit date",
  diagnosis: "diagnosis date",
  treatment: "treatment date",
  censored: "censored",
  event: "diagnosed (event)",
  unit: "unit of the delay",
  patients: "number of patients",
};

const isSurvey = () => session.job.choices.model === "survey";

/** WHO's downloads are read as they are, and a problem file names its own columns. */
export const hasMenus = () => session.job.choices.source === "Table" && session.job.choices.file !== ALL_FILES;

/**
 * @param {Table} table
 * @param {number} sets How many data sets are read from it.
 * @param {string} caption
 */
export function tableView(table, sets, caption) {
  const headers = table.headers.join();
  if (sought.headers !== headers) sought = { headers, text: "" };

  const properties = { id: "find", type: "search", placeholder: "Find a column", ariaLabel: "Find a column" };
  const find = h("input", { ...properties, value: sought.text });
  find.oninput = () => {
    sought.text = find.value;
    document.getElementById("table")?.replaceWith(grid(table, sets));
  };
  const isWide = table.headers.length > MOST_TO_SCAN;
  return [
    h("div", { className: "caption" }, h("p", { className: "hint" }, caption), isWide && find),
    grid(table, sets),
  ];
}

/**
 * @param {Table} table
 * @param {number} sets
 */
function grid(table, sets) {
  const roles = withStated(table.roles);
  const all = table.headers.map((header, index) => ({
    header,
    index,
    roles: rolesOf(header, roles, table),
    isRead: table.alsoRead.includes(header),
  }));
  const isUsed = (/** @type {typeof all[0]} */ column) => column.roles.length > 0 || useOf(column.header) !== "";
  const ordered = all.length > MOST_IN_VIEW ? [...all.filter(isUsed), ...all.filter((each) => !isUsed(each))] : all;
  const found = ordered.filter((column) => column.header.toLowerCase().includes(sought.text.trim().toLowerCase()));
  const columns = found.slice(0, MOST_COLUMNS);

  const heads = columns.map((column) =>
    h(
      "th",
      { scope: "col", className: isUsed(column) ? "used" : "" },
      h("div", { className: "header", title: column.header }, column.header),
      hasMenus() ? roleMenu(column, roles) : roleNames(column.roles),
      hasMenus() && column.roles.map(unitMenu),
      column.roles.some((role) => role.isGuessed) && h("mark", {}, "column guessed"),
      column.roles.some((role) => role.isUnitGuessed) && h("mark", {}, "unit guessed"),
    ),
  );

  /** @type {(row: Row, className: string) => HTMLElement} */
  const show = (row, className) =>
    h(
      "tr",
      { className },
      h("th", { scope: "row" }, String(row.line)),
      columns.map((column) => h("td", { className: isUsed(column) ? "used" : "" }, row.cells[column.index])),
    );
  /** @type {(text: string, className: string) => HTMLElement} */
  const across = (text, className) =>
    h("tr", { className }, h("td", { colSpan: columns.length + 1 }, h("span", {}, text)));

  const skipped = new Set(table.skippedRows.map((each) => each.row.line));
  const kept = table.firstRows.filter((row) => !skipped.has(row.line));
  const leftOut = [...byReason(table, sets)].flatMap(([reason, rows]) => [
    across(reason, "reason"),
    ...rows.map((row) => show(row, "left-out")),
  ]);

  return h(
    "div",
    { id: "table", className: "table", tabIndex: 0, role: "region", ariaLabel: "The table as it will be read" },
    h(
      "table",
      {},
      h("thead", {}, h("tr", {}, h("th", { scope: "col" }, "Line"), heads)),
      h(
        "tbody",
        {},
        kept.slice(0, leftOut.length > 0 ? 8 : kept.length).map((row) => show(row, "")),
        leftOut,
        columns.length < found.length && across(`Only the first ${MOST_COLUMNS} columns are shown.`, "reason"),
      ),
    ),
  );
}

/**
 * @param {Table} table
 * @param {number} sets
 */
function byReason(table, sets) {
  /** @type {Map<string, Row[]>} */
  const groups = new Map();
  for (const { row, reasons } of table.skippedRows) {
    for (const { reason, sets: lacking } of reasons) {
      const from = lacking.length < sets ? ` of the ${lacking.map(inWords).join(" and ")}` : "";
      const title = `Left out${from}: ${reason}`;
      groups.set(title, [...(groups.get(title) ?? []), row]);
    }
  }
  return groups;
}

/**
 * A reading that failed may not have come to a role that the user stated.
 * @param {Role[]} roles
 */
function withStated(roles) {
  const stated = valuesOf("columns").map(pairOf);
  return roles
    .filter((role) => !(isSurvey() && role.role === "delay"))
    .map((role) => ({ ...role, column: role.column ?? stated.find((each) => each.name === role.role)?.value ?? null }));
}

/**
 * A role may be a sum of columns, or the first of several that has a value.
 * @param {string} header
 * @param {Role[]} roles
 * @param {Table} table
 */
function rolesOf(header, roles, table) {
  const partsOf = (/** @type {string} */ text) => (table.headers.includes(text) ? [text] : text.split(/[+|]/));
  return roles.filter((role) => role.column !== null && partsOf(role.column).includes(header));
}

/** @param {string} header */
function useOf(header) {
  return USES.find(([key]) => valuesOf(key).includes(header))?.[0] ?? "";
}

/** @param {Role[]} roles */
function roleNames(roles) {
  return h("div", { className: "role" }, roles.map((role) => inWords(role.role)).join(", "));
}

/**
 * @param {{header: string, index: number, roles: Role[], isRead: boolean}} column
 * @param {Role[]} all
 */
function roleMenu({ header, index, roles: own, isRead }, all) {
  /** @type {[string, string][]} */
  const roles = all.map(({ role }) => [role, (isSurvey() && ROLES_OF_SURVEY[role]) || inWords(role)]);

  const change = (/** @type {string} */ chosen) => {
    // Without this, the reader would find the column for its old role again.
    const lost = own.map((role) => role.role).filter((role) => role !== chosen);
    const added = lost.map((role) => ({ key: "columns", value: `${role}=${NO_COLUMN}` }));
    if (USES.some(([key]) => key === chosen)) added.push({ key: chosen, value: header });
    else if (chosen) added.push({ key: "columns", value: `${chosen}=${header}` });

    setOptions(added, ({ key, value }) =>
      key === "units" ? [...lost, chosen].includes(pairOf(value).name) : key === useOf(header) && value === header,
    );
  };
  const properties = { id: `role-${index}`, ariaLabel: `Role of ${header}` };
  return menu(
    [
      ["", isRead && own.length === 0 && useOf(header) === "" ? "also read" : "no role"],
      ...(isSurvey() ? USES : []),
      ...roles,
    ],
    own[0]?.role ?? useOf(header),
    change,
    properties,
  );
}

/** @param {Role} role */
function unitMenu(role) {
  if (role.unit === null) return null;
  const stated = valuesOf("units")
    .map(pairOf)
    .find((each) => each.name === role.role)?.value;
  const chosen = stated ?? role.units[0];

  /** @type {[string, string][]} */
  const units = [...new Set([...role.units, chosen])].map((unit) => [unit, `in ${unit}`.replace("in per-", "per ")]);
  const change = (/** @type {string} */ unit) => setOptions([{ key: "units", value: `${role.role}=${unit}` }]);
  return menu(units, chosen, change, { id: `unit-${role.role}`, ariaLabel: `Unit of the ${inWords(role.role)}` });
}
