import { button, h } from "./dom.js";
import { describe, fillIn, optionNamed, setOptions } from "./options.js";
import { session, view } from "./session.js";

/**
 * An error or a warning, whose remedies are buttons.
 * @param {Phrase[]} phrases
 * @param {"error" | "warning"} kind
 */
export function message(phrases, kind) {
  const properties = { className: `message ${kind}`, role: kind === "error" ? "alert" : null };
  return h("p", properties, phrases.map(show));
}

/**
 * Whether a button could mend what the message is about.
 * @param {Phrase[]} phrases
 */
export const hasRemedy = (phrases) => phrases.some((phrase) => phrase.isComplete && isOffered(phrase));

/** @param {Phrase} phrase */
function isOffered(phrase) {
  const takesOptions = ["Table", "ProblemFile"].includes(session.job.choices.source) && view().step !== "plan";
  return takesOptions && (phrase.options?.every((option) => optionNamed(option.key)) ?? false);
}

/** @param {Phrase} phrase */
function show(phrase) {
  const options = phrase.options;
  if (!options) return phrase.text;
  if (!isOffered(phrase)) return h("code", {}, phrase.text);

  const text = options.map(describe).join(" and ");
  return phrase.isComplete
    ? button(text, () => setOptions(options), { className: "remedy", title: phrase.text })
    : button(`${text}…`, () => fillIn(options[0]), { className: "remedy open", title: phrase.text });
}
