/** @typedef {Node | string | null | undefined | false} Child */

/**
 * An element. Text only ever becomes a text node, so nothing that a user wrote is taken as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  element.append(...present(children));
  return Object.assign(element, properties);
}

/**
 * @param {string} text
 * @param {() => unknown} action
 * @param {Partial<HTMLButtonElement>} [properties]
 */
export function button(text, action, properties = {}) {
  return h("button", { type: "button", onclick: action, ...properties }, text);
}

/**
 * @param {[value: string, text: string][]} choices
 * @param {string} chosen
 * @param {(value: string) => unknown} change
 * @param {Partial<HTMLSelectElement>} [properties]
 */
export function menu(choices, chosen, change, properties = {}) {
  const options = choices.map(([value, text]) => h("option", { value, selected: value === chosen }, text));
  const select = h("select", properties, options);

  // On Windows each arrow key changes a closed menu. Only the choice that the user stops at may take effect.
  let isBrowsing = false;
  let settled = select.value;
  const settle = () => select.value !== settled && change((settled = select.value));
  select.onkeydown = ({ key }) => {
    if (key === "Enter") settle();
    else isBrowsing = true;
    setTimeout(() => (isBrowsing = false));
  };
  select.addEventListener("change", () => isBrowsing || settle());
  select.addEventListener("blur", settle);
  return select;
}

/**
 * @param {string} text
 * @param {HTMLElement} control
 */
export function field(text, control) {
  return h("div", { className: "field" }, h("label", { htmlFor: control.id }, text), control);
}

/**
 * A part that folds away. Its id lets it stay open when the screen is drawn again.
 * @param {string} id
 * @param {string} title
 * @param {...(Child | Child[])} children
 */
export function fold(id, title, ...children) {
  return h("details", { id }, h("summary", { id: `${id}-title` }, title), ...children);
}

/**
 * Replaces what an element holds, and keeps the focus, the folds and the scrolling of whatever has the same id.
 * @param {Element} parent
 * @param {...(Child | Child[])} children
 */
export function redraw(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  const before = [...parent.querySelectorAll("[id]")].map((each) => ({
    id: each.id,
    top: each.scrollTop,
    left: each.scrollLeft,
    isOpen: each instanceof HTMLDetailsElement && each.open,
  }));
  parent.replaceChildren(...present(children));

  for (const { id } of before.filter((each) => each.isOpen)) document.getElementById(id)?.setAttribute("open", "");
  for (const { id, top, left } of before.filter((each) => each.top + each.left > 0))
    document.getElementById(id)?.scrollTo(left, top);
  if (focused) (document.getElementById(focused.id) ?? document.querySelector("main"))?.focus();
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function count(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {string} name A name such as first_visit. */
export function inWords(name) {
  return name.replaceAll("_", " ");
}

/** @param {(Child | Child[])[]} children */
function present(children) {
  return children.flat().flatMap((child) => (child ? [child] : []));
}
