// Draws the step that the job is at.
import { checkScreen } from "./check.js";
import { button, h, redraw } from "./dom.js";
import { currentKind } from "./kinds.js";
import { planScreen } from "./plan.js";
import { progress, reportScreen } from "./report.js";
import { act, events, goTo, isBusy, open, session, view } from "./session.js";
import { addDropped, isCurrent, startScreen } from "./start.js";

/** @type {Record<Step, {title: string, screen: () => HTMLElement}>} */
const STEPS = {
  start: { title: "Start", screen: startScreen },
  check: { title: "Check the data", screen: checkScreen },
  report: { title: "Report", screen: reportScreen },
  plan: { title: "Plans", screen: planScreen },
};

const [header, notice, main] = /** @type {HTMLElement[]} */ ([...document.body.children]);

/** @type {Step | null} */
let shown = null;
let isPressed = false;
let isDrawDue = false;

/** @param {Step} step */
function canGoTo(step) {
  const { choices, run } = session.job;
  const kind = currentKind();
  if (step === "start") return true;
  if (!kind || !isCurrent(kind)) return false;
  if (choices.source === "ParameterFile") return step === "plan";
  return { check: true, report: run !== null, plan: run?.product?.hasParameters ?? false }[step];
}

function drawHeader() {
  const steps = /** @type {Step[]} */ (Object.keys(STEPS)).map((step) =>
    button(STEPS[step].title, () => act(() => goTo(step)), {
      id: `step-${step}`,
      disabled: !canGoTo(step),
      ariaCurrent: step === view().step ? "step" : null,
    }),
  );
  const another = h("a", { href: "./", target: "_blank" }, "New job in another tab");
  redraw(header, h("b", {}, "TbCalibrate"), h("nav", { ariaLabel: "Steps" }, steps), another);
}

function drawStatus() {
  main.ariaBusy = String(isBusy());
  redraw(
    notice,
    session.notice &&
      h(
        "p",
        { className: "message error" },
        session.notice.map((each) => each.text),
      ),
  );
}

function draw() {
  // Leaving a box changes the job, and must not pull a button from under the click that left it.
  isDrawDue = isPressed;
  if (isDrawDue) return;

  const step = view().step;
  drawHeader();
  drawStatus();
  if (step !== shown) main.replaceChildren();
  redraw(main, STEPS[step].screen());
  if (shown !== null && step !== shown) main.focus();
  shown = step;
  document.title = step === "start" ? "TbCalibrate" : `${STEPS[step].title}: ${currentKind()?.title} - TbCalibrate`;
}

function release() {
  isPressed = false;
  setTimeout(() => isDrawDue && draw());
}

events.addEventListener("change", draw);
events.addEventListener("status", drawStatus);
events.addEventListener("progress", () => document.getElementById("progress")?.replaceChildren(...progress()));

addEventListener("pointerdown", ({ target }) => (isPressed = target instanceof Element && !!target.closest("button")));
addEventListener("pointerup", release);
addEventListener("pointercancel", release);

addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  addDropped(event.dataTransfer);
});

act(open);
