// The third screen: a run's progress, and then its report.
import { button, fold, h } from "./dom.js";
import { currentKind } from "./kinds.js";
import { hasRemedy, message } from "./messages.js";
import { act, goTo, pathOf, run, session, stop } from "./session.js";

/** @type {[file: string, text: string][]} */
const HANDED_ON = [
  ["tables.docx", "Tables for Word"],
  ["tables.xlsx", "Tables for Excel"],
  ["parameters.json", "Parameter file"],
];

export function reportScreen() {
  const work = session.job.run;
  if (work?.product) return finished(work.product);

  const back = button("Back to the data", () => act(() => goTo("check")), { id: "back" });
  if (work?.error)
    return h("div", { className: "alone" }, h("h1", {}, "No result"), message(work.error, "error"), back);

  const halt = button(session.isStopping ? "Stopping…" : "Stop", () => act(stop), { id: "stop" });
  return h(
    "div",
    { className: "alone" },
    h("h1", {}, "Working"),
    h("div", { id: "progress", role: "status" }, progress()),
    halt,
    h("p", { className: "hint" }, "If you stop, you keep what is known by then. A reload does not stop the work."),
  );
}

export function progress() {
  const { stage, done, total } = session.job.run?.progress ?? { stage: "Reading the data", done: 0, total: 0 };
  const bar = h("progress", { ariaLabel: stage, ...(done > 0 ? { max: total, value: done } : {}) });
  return [h("p", {}, total > 1 ? `${stage}: ${done} of ${total}` : stage), bar];
}

/** @param {Product} product */
function finished(product) {
  const stopped = "The work was stopped, so this report lacks some intervals and checks.";
  const mendable = product.warnings.filter(hasRemedy);
  const files = HANDED_ON.filter(([file]) => product.files.includes(file)).map(([file, text]) =>
    h("li", {}, h("a", { href: pathOf(`run/${file}`), download: file }, text)),
  );
  const page = pathOf(`run/${product.page}`);

  const side = h(
    "div",
    { id: "side", className: "scrolls" },
    h("h1", {}, currentKind()?.title),
    !product.isComplete &&
      h(
        "p",
        { className: "message warning" },
        stopped,
        " ",
        button("Run again", () => act(run), { className: "remedy" }),
      ),
    h(
      "ul",
      { className: "links" },
      h("li", {}, h("a", { href: page, target: "_blank" }, "Open in a tab, to print")),
      files,
    ),
    mendable.length > 0 && h("h2", {}, "Warnings with a remedy"),
    mendable.map((warning) => message(warning, "warning")),
    fold(
      "command",
      "The same from the command",
      h("p", { className: "hint" }, "Unpack the download, and run this in its folder."),
      h("pre", {}, product.command),
    ),
  );
  const plan = button("Try plans on this fit", () => act(() => goTo("plan")), { id: "to-plan" });
  return h(
    "div",
    { className: "split" },
    h("aside", {}, side, h("footer", {}, product.hasParameters && plan, downloadLink())),
    h("iframe", { src: page, title: "Report" }),
  );
}

export function downloadLink() {
  const properties = { id: "download", className: "button primary", href: pathOf("tbcal-results.zip"), download: "" };
  return h("a", properties, "Download everything");
}
