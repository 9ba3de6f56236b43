// This tab's job, and all that changes it.
import { ask, phrasesOf, Refusal, send } from "./server.js";

const POLL_MS = 250;
const LOCK_WAIT_MS = 700;

/** @type {View} */
const FIRST_VIEW = { kind: "", step: "start", example: null, plan: null };

export const session = {
  /** @type {About} */
  about: { options: [], limits: "", mostBytes: 0 },
  /** @type {Job} */
  job: {
    id: "",
    files: [],
    choices: { source: "Table", model: "", file: "", options: [], view: null },
    run: null,
    plan: null,
  },
  /** @type {Reading | null} */
  reading: null,
  /** @type {PlanMenu | null} */
  planMenu: null,
  /** @type {string} The text of the job's problem file or claims file. */
  text: "",
  /** @type {Phrase[] | null} */
  notice: null,
  isStopping: false,
};

/** Tells of a `change` to the job, of `progress` in a run, and of `status`: a notice, or the page being busy. */
export const events = new EventTarget();

let queue = Promise.resolve();
let waiting = 0;

export const view = () => session.job.choices.view ?? FIRST_VIEW;

export const isBusy = () => waiting > 0;

export const isRunning = () => session.job.run !== null && !session.job.run.product && !session.job.run.error;

/** @param {string} rest */
export const pathOf = (rest) => `jobs/${session.job.id}/${rest}`;

/** @param {"change" | "progress" | "status"} what */
export const tell = (what) => events.dispatchEvent(new Event(what));

/**
 * Does what the user asked once all that they asked before is done, and then draws the page.
 * @param {() => Promise<unknown>} action
 */
export function act(action) {
  waiting++;
  session.notice = null;
  tell("status");
  queue = queue.then(async () => {
    await action().catch(complain);
    waiting--;
    tell("change");
  });
  return queue;
}

/** Takes up the job in the address, or a copy of it if another tab has it, or else a new one. */
export async function open() {
  const id = /^#[0-9a-f]+$/.test(location.hash) ? location.hash.slice(1) : "";
  session.about = await ask("GET", "about");
  const isOurs = id !== "" && (await claim(id));
  const kept = isOurs ? await ask("GET", `jobs/${id}`).catch(() => null) : null;
  session.job = kept ?? (await ask("POST", `jobs?copy=${id}`));
  if (!kept) await claim(session.job.id);
  history.replaceState(null, "", `#${session.job.id}`);

  if (isRunning()) watch();
  await (view().step === "report" && !session.job.run ? goTo("check") : load());
}

/**
 * @param {Partial<Choices>} changes
 * @param {Partial<View>} [ofView]
 */
export async function choose(changes, ofView = {}) {
  const choices = { ...session.job.choices, ...changes, view: { ...view(), ...ofView } };
  await update("PUT", "choices", JSON.stringify(choices));
  session.job.choices = choices;
}

/**
 * Stores a file as it is typed, without drawing the page again.
 * @param {string} name
 * @param {string} text
 */
export function saveFile(name, text) {
  queue = queue.then(() => addFile(name, new Blob([text])).catch(complain));
}

/** Stores what was typed into the view, without drawing the page again. */
export function saveView() {
  queue = queue.then(() =>
    send("PUT", pathOf("choices"), JSON.stringify(session.job.choices)).then(() => {}, complain),
  );
}

/** @param {Step} step */
export async function goTo(step) {
  await choose({}, { step });
  await load();
}

/** Fetches what the step shows. */
export async function load() {
  const { source, file } = session.job.choices;
  if (view().step === "plan") {
    session.planMenu = null;
    session.planMenu = await ask("GET", pathOf("plan-menu"));
  }
  if (view().step !== "check") return;

  const isText = source !== "Table" && session.job.files.some((each) => each.name === file);
  session.text = isText ? await textOf(file) : "";
  session.reading = source === "Claims" ? null : await ask("GET", pathOf("reading"));
}

/** @param {string} name */
export async function textOf(name) {
  return (await send("GET", pathOf(`file?name=${encodeURIComponent(name)}`))).text();
}

/**
 * @param {string} name
 * @param {Blob} content
 */
export async function addFile(name, content) {
  if (content.size > session.about.mostBytes) {
    const advice = "Keep only the rows and columns that you need, or use the tbcal command.";
    throw new Refusal([{ text: `${name} is too large: a job takes up to ${session.about.limits}. ${advice}` }]);
  }
  await update("PUT", `file?name=${encodeURIComponent(name)}`, content);
}

/** @param {string} name */
export const addExample = (name) => update("PUT", `example?name=${encodeURIComponent(name)}`);

/** @param {string} name */
export const removeFile = (name) => update("DELETE", `file?name=${encodeURIComponent(name)}`);

export async function run() {
  session.isStopping = false;
  await update("POST", "run");
  await goTo("report");
  watch();
}

export async function stop() {
  session.isStopping = true;
  await update("POST", "stop");
}

/**
 * The page's own choices stay, as the user may have typed since.
 * @param {string} method
 * @param {string} path
 * @param {BodyInit} [body]
 */
async function update(method, path, body) {
  /** @type {Job} */
  const { files, run, plan } = await ask(method, pathOf(path), body);
  Object.assign(session.job, { files, run, plan });
}

/** Follows a run until it ends. */
function watch() {
  const look = async () => {
    if (!isRunning()) return;
    /** @type {Job} */
    const job = await ask("GET", `jobs/${session.job.id}`);
    session.job.run = job.run;
    tell(isRunning() ? "progress" : "change");
    watch();
  };
  setTimeout(() => (queue = queue.then(look).catch(complain)), POLL_MS);
}

/** @param {unknown} error */
function complain(error) {
  session.notice = phrasesOf(error);
  tell("status");
}

/**
 * Holds a job for as long as this tab shows it. A reload lets go of it within a moment.
 * @param {string} id
 * @returns {Promise<boolean>}
 */
function claim(id) {
  return new Promise((answer) => {
    const hold = () => {
      answer(true);
      return new Promise(() => {});
    };
    navigator.locks.request(id, { signal: AbortSignal.timeout(LOCK_WAIT_MS) }, hold).catch(() => answer(false));
  });
}
