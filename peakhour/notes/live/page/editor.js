// A cell that she can edit and run. It runs after the cells above it as they now stand, so none need be run first.
import { button, cause, el, label, literal, row } from "./dom.js";
import { about, outputOf } from "./outputs.js";
import * as store from "./store.js";

/** The code that she has changed, by cell. @type {Record<string, string>} */
const edits = {};
const edited = new EventTarget();

/** Tells a cell's text from another's, so that her edit follows it when the lecturer adds cells. @param {string} text */
const hash = (text) => [...text].reduce((sum, letter) => (Math.imul(sum, 31) + letter.charCodeAt(0)) >>> 0, 7);

/**
 * @param {HTMLElement} cell @param {{label: string, needs: number[]}} planned @param {string} source
 * @param {string} page @param {import("./python.js").Python} python
 */
export function editorIn(cell, { label: words, needs }, source, page, python) {
  const number = Number(cell.dataset.cell);
  const place = `code:${page}:${hash(source)}`;
  const box = el("textarea", { spellcheck: "false", autocapitalize: "off", autocorrect: "off" });
  cell.querySelector(".code-input")?.remove();
  const printed = el("div", {}, ...cell.childNodes);
  const results = el("div", { class: "live-results", "aria-live": "polite" });
  const warning = el("p", { class: "live-reply", hidden: "" });
  let isRunning = false;

  /** Her edits, as far as they can bear on this cell. */
  const bearing = () =>
    Object.entries(edits).filter(([other]) =>
      number in edits ? Number(other) <= number : needs.includes(Number(other)),
    );
  /** Those from which the result on show came. */
  let shown = "[]";

  function compare() {
    const isCurrent = shown === JSON.stringify(bearing());
    warning.hidden = isCurrent || !(printed.hidden ? results : printed).textContent;
    warning.textContent = `The result below is from before your change${number in edits ? "" : " further up"}. Run this cell to renew it.`;
    for (const each of [printed, results]) each.classList.toggle("outdated", !isCurrent);
  }

  /** @param {string} text */
  function write(text) {
    if (box.value !== text) box.value = text;
    box.rows = Math.min(30, text.split("\n").length);
    if (text === source) delete edits[number];
    else edits[number] = text;
    restore.hidden = text === source || !source;
    edited.dispatchEvent(new Event("edited"));
  }

  /** @param {string} text */
  function keep(text) {
    store.keepDraft(place, text === source ? null : text);
    write(text);
  }

  /** @param {Output[]} outputs */
  function advice(outputs) {
    const marking = source.match(/^.*\.check\(\s*answer\s*\).*/m)?.[0];
    if (!marking || outputs.some((each) => each.kind === "mark" || each.kind === "error"))
      return outputs.length ? "" : "It ran, and has nothing to show.";
    return `Nothing is marked yet. Give “answer” your result in the place of the dots, and end with this line: ${marking}`;
  }

  /** @param {(Node | string)[]} parts */
  function show(...parts) {
    printed.hidden = true;
    results.replaceChildren(...parts);
  }

  async function run() {
    if (isRunning) return;
    const own = Object.fromEntries(Object.entries(edits).filter(([other]) => Number(other) <= number));
    const state = JSON.stringify(bearing());
    isRunning = true;
    stop.hidden = false;
    results.ariaBusy = printed.ariaBusy = "true";
    try {
      /** @type {{outputs: Output[]}} */
      const { outputs } = await store.withAttempts(python.ask, { do: "run", cell: number, edits: own });
      const made = outputs.map((each, index) => outputOf(each, about(python.ask, { cell: number, index, edits: own })));
      show(...made, advice(outputs) && el("p", { class: "live-reply" }, advice(outputs)));
    } catch (error) {
      show(literal(cause(error), "live-reply wrong"));
    }
    shown = state;
    compare();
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
    show();
    printed.hidden = false;
    shown = "[]";
    keep(source);
  });
  stop.hidden = true;
  box.addEventListener("input", () => keep(box.value));
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    run();
  });
  const recall = () => write(store.draft(place) ?? source);
  edited.addEventListener("edited", compare);
  store.whenDrafted(() => place, recall);
  recall();
  const buttons = row(button("Run", run, true), stop, restore, el("small", {}, "Shift+Enter runs it."));
  cell.append(
    el("div", { class: "live-widget live-editor" }, label(words, box), box, buttons),
    warning,
    printed,
    results,
  );
}
