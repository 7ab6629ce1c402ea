// Makes elements. Strings become text, and only `typeset` takes markup.

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} name
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function el(name, attributes = {}, ...children) {
  return filled(document.createElement(name), attributes, children);
}

/** @param {string} name @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
export function svg(name, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
}

/** @template {Element} E @param {E} made @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function filled(made, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.append(...children);
  return made;
}

/** @param {string} label @param {() => unknown} action */
export function button(label, action, isPrimary = false) {
  const made = el("button", { type: "button", class: isPrimary ? "primary" : "" }, label);
  made.addEventListener("click", action);
  return made;
}

/** @param {(Node | string)[]} children */
export const row = (...children) => el("div", { class: "live-row" }, ...children);

let count = 0;

/** A label for the control. @param {string} words @param {HTMLElement} control */
export function label(words, control) {
  control.id = `live-${++count}`;
  return el("label", { for: control.id }, words);
}

/** Text as it stands, into which MathJax does not look. @param {string} text */
export const literal = (text, kind = "") => (text ? el("pre", { class: `live-text ${kind}` }, text) : "");

let typesetting = Promise.resolve();

/** An element with this content, whose formulas are set once it is in the page. @param {string} html Python's own. */
export function typeset(html) {
  const made = el("div", { class: "live-document" });
  made.innerHTML = html;
  typesetting = typesetting
    .then(() => new Promise((placed) => setTimeout(placed)))
    .then(() => MathJax.startup?.promise)
    .then(() => MathJax.typesetPromise([made]))
    .catch(console.warn);
  return made;
}

/** Calls once, when the element is about to come into view. @param {Element} element @param {() => unknown} action */
export function whenNear(element, action) {
  const observer = new IntersectionObserver(
    (entries) => {
      if (!entries.some((each) => each.isIntersecting)) return;
      observer.disconnect();
      action();
    },
    { rootMargin: "300px" },
  );
  observer.observe(element);
}

/** Runs `work` one call at a time. Of the calls that come meanwhile, only the last is made. @param {() => Promise<void>} work */
export function latest(work) {
  let isBusy = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isBusy) return;
    isBusy = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isBusy = false;
    }
  };
}

/** @param {unknown} error */
export const cause = (error) => (error instanceof Error ? error.message : String(error));
