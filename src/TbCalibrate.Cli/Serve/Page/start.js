// The first screen: the files, and the job to do with them.
import { button, h } from "./dom.js";
import { currentKind, KINDS, sourcesFor } from "./kinds.js";
import { Refusal } from "./server.js";
import { act, addExample, addFile, choose, goTo, removeFile, session, view } from "./session.js";

const MISSING = {
  Table: "This job needs a table. Add a CSV, Excel, Stata or SPSS file.",
  ProblemFile: "This job needs a problem file, whose name ends in .toml.",
  ParameterFile: "A plan needs a fit's parameters.json. To make one, choose “A country” first.",
  Claims: "",
};

export function startScreen() {
  const files = h(
    "section",
    { className: "files" },
    h("h2", {}, "1. Add your files"),
    h(
      "div",
      { className: "drop" },
      h("p", { className: "large" }, "Drop files here"),
      h("p", { className: "hint" }, "A table from Excel, CSV, Stata or SPSS, WHO's downloads, or a parameter file"),
      button("Choose files", () => pick(addFiles), { id: "choose-files", className: "primary" }),
    ),
    h("ul", { id: "file-list" }, session.job.files.map(fileRow)),
    h("p", { className: "hint" }, `Your files stay on this computer. A job takes up to ${session.about.limits}.`),
  );
  const jobs = h("section", {}, h("h2", {}, "2. Choose the job"), h("ul", { className: "jobs" }, KINDS.map(card)));
  return h("div", { className: "start" }, h("h1", {}, "Fit tuberculosis models to your own data"), files, jobs);
}

/**
 * Adds what was dropped: files, and the files of any folder.
 * @param {DataTransfer} dropped
 */
export function addDropped(dropped) {
  // The browser empties the transfer when its event ends.
  const items = [...dropped.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  return act(async () => {
    for (const { entry, file } of items) {
      if (entry?.isDirectory) await addFiles(await filesIn(/** @type {FileSystemDirectoryEntry} */ (entry)));
      else if (file) await addFiles([file]);
    }
  });
}

/** @param {Kind} kind */
function card(kind) {
  const open = () => {
    const hasOwnFile = sourcesFor(kind).some(([file]) => file !== view().example?.file);
    if (hasOwnFile || isCurrent(kind)) return act(() => begin(kind));
    return pick((files) => addFiles(files).then(() => begin(kind)));
  };
  const example = { className: "link", ariaLabel: `Try an example: ${kind.title}` };
  return h(
    "li",
    {},
    h("button", { className: "job", onclick: open }, h("b", {}, kind.title), h("span", {}, kind.needs)),
    kind.example && button("Try an example", () => act(() => tryExample(kind)), example),
  );
}

/** @param {{name: string, bytes: number}} file */
function fileRow({ name, bytes }) {
  const size = bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
  const remove = button("×", () => act(() => removeFile(name)), { ariaLabel: `Remove ${name}` });
  return h("li", {}, h("span", {}, name), h("small", {}, size), remove);
}

/**
 * Whether the job was begun already, and still has its file.
 * @param {Kind} kind
 */
export function isCurrent(kind) {
  return kind === currentKind() && sourcesFor(kind).some(([file]) => file === session.job.choices.file);
}

/** @param {Kind} kind */
async function begin(kind) {
  if (!isCurrent(kind)) {
    const [first] = sourcesFor(kind).filter(([file]) => file !== view().example?.file);
    if (!first) throw new Refusal([{ text: MISSING[kind.source] }]);
    await choose(
      { source: kind.source, model: kind.model, file: first[0], options: [] },
      { kind: kind.id, plan: null },
    );
  }
  await goTo(kind.source === "ParameterFile" ? "plan" : "check");
}

/** @param {Kind} kind */
async function tryExample(kind) {
  if (!kind.example) return;
  const { file, credit, options = [] } = kind.example;
  await dropExample();
  if (session.job.files.some((each) => each.name.toLowerCase() === file))
    throw new Refusal([{ text: `The example would replace your ${file}. Remove that first, or use another tab.` }]);

  await addExample(file);
  const ofView = { kind: kind.id, example: { file, credit }, plan: null };
  await choose({ source: kind.source, model: kind.model, file, options }, ofView);
  await begin(kind);
}

/** An example must never be mixed with a user's own data. */
async function dropExample() {
  const example = view().example;
  if (!example) return;
  await removeFile(example.file);
  if (session.job.choices.file === example.file) await choose({ file: "", options: [] }, { kind: "", plan: null });
  await choose({}, { example: null });
}

/** @param {File[]} files */
async function addFiles(files) {
  await goTo("start");
  await dropExample();
  for (const file of files) await addFile(file.name, file);
}

/** @param {(files: File[]) => Promise<unknown>} use */
function pick(use) {
  const input = h("input", { type: "file", multiple: true });
  input.onchange = () => act(() => use([...(input.files ?? [])]));
  input.click();
}

/**
 * @param {FileSystemDirectoryEntry} folder
 * @returns {Promise<File[]>}
 */
async function filesIn(folder) {
  /** @type {FileSystemEntry[]} */
  const entries = await new Promise((done, fail) => folder.createReader().readEntries(done, fail));
  const files = /** @type {FileSystemFileEntry[]} */ (entries.filter((each) => each.isFile && each.name[0] !== "."));
  return Promise.all(files.map((entry) => new Promise((done, fail) => entry.file(done, fail))));
}
