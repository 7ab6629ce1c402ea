// A cell that she can edit and run. It runs after the cells above it as they now stand, so none need be run first.
import { button, cause, el, label, literal, row } from "./dom.js";
import { about, outputOf } from "./outputs.js";
import * as store from "./store.js";

/** The code that she has changed, by cell. @type {Record<string, string>} */
const edits = {};

/** Tells a cell's text from another's, so that her edit follows it when the lecturer adds cells. @param {string} text */
const hash = (text) => [...text].reduce((sum, letter) => (Math.imul(sum, 31) + letter.charCodeAt(0)) >>> 0, 7);

/**
 * @param {HTMLElement} cell @param {string} words Its label. @param {string} source
 * @param {string} page @param {import("./python.js").Python} python
 */
export function editorIn(cell, words, source, page, python) {
  const number = Number(cell.dataset.cell);
  const place = `code:${page}:${hash(source)}`;
  const box = el("textarea", { spellcheck: "false", autocapitalize: "off", autocorrect: "off", wrap: "off" });
  cell.querySelector(".code-input")?.remove();
  const printed = el("div", {}, ...cell.childNodes);
  const results = el("div", { class: "live-results", "aria-live": "polite" });
  let isRunning = false;

  /** @param {string} text */
  function write(text) {
    if (box.value !== text) box.value = text;
    box.rows = Math.min(30, text.split("\n").length);
    store.keepDraft(place, text === source ? null : text);
    if (text === source) delete edits[number];
    else edits[number] = text;
    restore.hidden = text === source;
  }

  /** @param {(Node | string)[]} parts */
  function show(...parts) {
    printed.hidden = true;
    results.replaceChildren(...parts);
  }

  async function run() {
    if (isRunning) return;
    const own = Object.fromEntries(Object.entries(edits).filter(([other]) => Number(other) <= number));
    isRunning = true;
    stop.hidden = false;
    results.ariaBusy = printed.ariaBusy = "true";
    try {
      /** @type {{outputs: Output[]}} */
      const { outputs } = await store.withAttempts(python.ask, { do: "run", cell: number, edits: own });
      const made = outputs.map((each, index) => outputOf(each, about(python.ask, { cell: number, index, edits: own })));
      show(...(made.length ? made : [el("p", { class: "live-reply" }, "It ran, and has nothing to show.")]));
    } catch (error) {
      show(literal(cause(error), "live-reply wrong"));
    }
    if (document.activeElement === stop) box.focus();
    isRunning = false;
    stop.hidden = true;
    results.ariaBusy = printed.ariaBusy = null;
  }

  const stop = button("Stop", () => python.stop("You stopped it."));
  const restore = button("Restore the original", () => {
    box.select();
    // This way Ctrl+Z brings her own code back.
    document.execCommand("insertText", false, source);
    write(source);
    show();
    printed.hidden = false;
  });
  stop.hidden = true;
  box.addEventListener("input", () => write(box.value));
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    run();
  });
  write(store.draft(place) ?? source);
  if (number in edits) show(el("p", { class: "live-reply" }, "This is your own version. Run it to see its result."));
  const buttons = row(button("Run", run, true), stop, restore, el("small", {}, "Shift+Enter runs it."));
  cell.append(el("div", { class: "live-widget live-editor" }, label(words, box), box, buttons), printed, results);
}
