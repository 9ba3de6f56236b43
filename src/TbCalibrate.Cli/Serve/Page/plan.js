// The fourth screen: plans beside their result, which follows each change.
import { h, redraw } from "./dom.js";
import { message } from "./messages.js";
import { fileOf, ILLUSTRATIVE_NOTE, lackOf, newForm, restsOnIllustration } from "./plan-file.js";
import { planForm } from "./plan-form.js";
import { downloadLink } from "./report.js";
import { ask, phrasesOf } from "./server.js";
import { pathOf, saveView, session, view } from "./session.js";

/** Long enough to type a number's next digit. */
const PAUSE_MS = 250;
const LOWEST_IN_SIGHT = 0.6;
const MARGIN_PX = 16;

/** Plans run one at a time, so that the server's last result is that of the last change. */
let running = Promise.resolve();

export function planScreen() {
  const offer = session.planMenu;
  if (!offer) return h("div", { className: "alone" }, h("h1", {}, "No plans can be run on this file"));

  const isNew = view().plan === null;
  const form = (view().plan ??= newForm(offer));
  const example = view().example;
  const side = h("div", { id: "side", className: "scrolls" });
  const result = new Result(form, offer);
  const reshaped = () => {
    draw();
    result.renew();
  };
  const draw = () =>
    redraw(
      side,
      h("h1", {}, "Plans"),
      example?.file === session.job.choices.file && h("p", { className: "hint" }, `An example: ${example.credit}.`),
      planForm({ form, offer, reshaped, typed: () => result.renew(PAUSE_MS) }),
    );

  reshaped();
  if (isNew || offer.prices.length === 0) side.querySelector("#costs, #years")?.setAttribute("open", "");
  return h("div", { className: "split wide" }, h("aside", {}, side, result.footer), result.pane);
}

/** The result of the form. It is dimmed, and cannot be downloaded, while it is not that of the form as it stands. */
class Result {
  #form;
  #offer;
  #changes = 0;
  #hasShown = false;
  #status = h("div", { className: "messages", role: "status" });
  #frame = h("iframe", { title: "Result of the plans" });

  footer = h("footer");
  pane = h("section", { className: "pane flush" }, this.#status, this.#frame);

  /**
   * @param {PlanForm} form
   * @param {PlanMenu} offer
   */
  constructor(form, offer) {
    this.#form = form;
    this.#offer = offer;
  }

  renew(pause = 0) {
    const change = ++this.#changes;
    const isLatest = () => change === this.#changes && this.pane.isConnected;
    this.pane.classList.add("stale");
    this.footer.replaceChildren(h("p", { className: "hint" }, "Working…"));
    saveView();
    setTimeout(() => (running = running.then(() => (isLatest() ? this.#run(isLatest) : undefined))), pause);
  }

  /** @param {() => boolean} isLatest */
  async #run(isLatest) {
    const lack = lackOf(this.#form, this.#offer);
    if (lack) return this.#withhold(h("p", { className: "message" }, lack));
    try {
      /** @type {Job} */
      const { plan } = await ask("POST", pathOf("plan"), fileOf(this.#form, this.#offer));
      if (!isLatest()) return;
      if (plan?.product) this.#show(plan.product, isLatest);
      else this.#withhold(message(plan?.error ?? [], "error"));
    } catch (error) {
      this.#withhold(message(phrasesOf(error), "error"));
    }
  }

  /** Where the figures begin in the frame, after notes whose length changes with the plans. */
  #topOfFigures() {
    return this.#frame.contentDocument?.querySelector("h2, figure, table")?.getBoundingClientRect().top ?? 0;
  }

  /** The reader stays where they are, unless the figures that a change moves would be out of sight. */
  #placeOfReader() {
    const top = this.#topOfFigures();
    return top > this.#frame.clientHeight * LOWEST_IN_SIGHT ? MARGIN_PX : top;
  }

  /** @param {HTMLElement} reason */
  #withhold(reason) {
    this.#status.replaceChildren(reason);
    this.footer.replaceChildren();
  }

  /**
   * @param {Product} product
   * @param {() => boolean} isLatest
   */
  #show(product, isLatest) {
    const place = this.#hasShown ? this.#placeOfReader() : null;
    this.#hasShown = true;
    const isIllustrative = this.#form.text === null && restsOnIllustration(this.#form);
    redraw(this.#status, isIllustrative && h("p", { className: "message warning" }, ILLUSTRATIVE_NOTE));

    this.#frame.onload = () => {
      if (place !== null) this.#frame.contentWindow?.scrollBy(0, this.#topOfFigures() - place);
      if (!isLatest()) return;
      this.pane.classList.remove("stale");
      this.footer.replaceChildren(downloadLink());
    };
    // Setting the frame's source would add to the tab's history.
    this.#frame.contentWindow?.location.replace(new URL(pathOf(`plan/${product.page}`), location.href));
  }
}
