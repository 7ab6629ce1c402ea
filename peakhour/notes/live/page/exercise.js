// An exercise: a box for her answer, its mark, a hint and the solution. Python words all of these.
import { written } from "./controls.js";
import { button, cause, el, label, literal, row, typeset } from "./dom.js";
import { explorerOf } from "./explorer.js";
import * as store from "./store.js";

/** @param {Marked} mark */
export function markOf(mark) {
  const quoted = literal(mark.response && `You answered: ${mark.response}`);
  const parts = [quoted, typeset(mark.html), literal(mark.text), literal(store.trouble())];
  return el("div", { class: `live-reply ${mark.right ? "right" : "wrong"}` }, ...parts);
}

/** @param {string} words */
const remark = (words, kind = "") => el("p", { class: `live-reply ${kind}` }, words);

/**
 * Adds to `element`, which holds the question as it is printed, if there is one.
 * @param {Exercise} original @param {Ask} askPython @param {HTMLElement} element @param {Element[]} solution As printed.
 */
export function exerciseIn(original, askPython, element, solution = []) {
  const printed = [...element.childNodes];
  const name = element.querySelector("strong")?.textContent ?? "Exercise.";
  const prompt = el("div");
  const feedback = el("div", { class: "live-feedback", role: "status" });
  const help = el("div", { class: "live-help", "aria-live": "polite" }, ...solution);
  const box = el("input", {
    type: "text",
    autocomplete: "off",
    autocapitalize: "off",
    autocorrect: "off",
    spellcheck: "false",
  });
  box.placeholder = original.placeholder;
  let seed = original.seed;
  /** Counts her moves, so that the reply to an earlier one is dropped. */
  let turn = 0;
  const place = () => `answer:${original.key}:${seed}`;
  /** @type {Ask} */
  const ask = (request, idle) => askPython({ seed, ...request }, idle);
  const setting = original.explorer && explorerOf(original.explorer, ask, (value) => typed(written(value)));

  /** @param {string} text */
  function typed(text) {
    turn++;
    if (box.value !== text) box.value = text;
    store.keepDraft(place(), text);
    if (setting || !feedback.querySelector(".live-document")) feedback.replaceChildren();
    feedback.classList.add("outdated");
  }

  /** @param {(Node | string)[]} parts */
  function reply(...parts) {
    feedback.classList.remove("outdated");
    feedback.replaceChildren(...parts);
  }

  /** @param {Exercise} exercise */
  function pose(exercise) {
    if (exercise.seed !== seed) help.replaceChildren();
    seed = exercise.seed;
    if (printed.length && exercise.isAsPrinted && seed === original.seed) return prompt.replaceChildren(...printed);
    const words = typeset(exercise.html);
    (words.querySelector("div > div > div > div") ?? words).prepend(el("strong", {}, name), " ");
    prompt.replaceChildren(words);
  }

  /** @param {"hint" | "solution"} what */
  async function show(what, idle = false) {
    const asked = seed;
    const { html, text } = await ask({ do: what }, idle);
    if (asked === seed) help.replaceChildren(el("div", { class: "live-reply" }, typeset(html), literal(text)));
  }

  /** An old answer is marked anew, since the question may have changed. @param {string} response */
  async function check(response, isOld = false) {
    const [mine, drafted] = [++turn, place()];
    if (!response)
      return reply(remark(`${setting ? "Move the slider, or type" : "Type"} your answer into the box first.`));
    reply(remark("Marking…"));
    if (original.explorer) setting?.type(original.explorer.controls[0].name, response);
    const request = { do: "check", response, keep: !isOld };
    const mark = await (isOld ? ask(request, true) : store.withAttempts(ask, request));
    if (mark.events && store.draft(drafted)?.trim() === response) store.keepDraft(drafted, null);
    if (mine !== turn) return;
    reply(markOf(original.isCode ? { ...mark, response: "" } : mark));
    if (mark.right && !original.isCode) await show("solution", isOld);
  }

  async function another() {
    turn++;
    pose(await store.withAttempts(ask, { do: "another" }));
    box.value = "";
    reply();
  }

  /** @param {Standing[string] | undefined} left */
  async function restore(left) {
    const wanted = original.redraws || original.explorer ? (left?.seed ?? original.seed) : original.seed;
    if (wanted !== seed) {
      element.inert = true; // Until then the question has other numbers than hers.
      await ask({ do: "exercise", seed: wanted })
        .then(pose)
        .finally(() => (element.inert = false));
    }
    const [answer, draft] = [left?.answer ?? "", store.draft(place())];
    const hadAnswer = Boolean(box.value);
    box.value = draft ?? answer;
    if (answer && box.value === answer) return check(answer, true);
    turn++;
    reply();
    if (!box.value && hadAnswer) setting?.reset();
    if (!solution.some((each) => each.isConnected)) help.replaceChildren();
  }

  /** @param {() => Promise<unknown>} work */
  const told = (work) => () => work().catch((error) => reply(remark(cause(error), "wrong")));
  const submit = told(() => check(box.value.trim()));
  box.addEventListener("input", () => typed(box.value));
  box.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && submit());
  store.news.addEventListener("standing", (event) => {
    told(() => restore(/** @type {CustomEvent<Standing>} */ (event).detail[original.key]))();
  });
  store.whenDrafted(place, () => {
    const draft = store.draft(place());
    if (typeof draft === "string") typed(draft);
  });
  // Her cell shows the mark of each new answer to a code exercise.
  if (original.isCode) store.news.addEventListener("added", () => reply());

  const answering = [label("Your answer", box), box, button("Check", submit, true)];
  const buttons = [
    button(
      "Hint",
      told(() => show("hint")),
    ),
    button(
      "Solution",
      told(() => show("solution")),
    ),
    original.redraws ? button("New numbers", told(another)) : "",
  ];
  pose(original);
  element.classList.add("exercise", "live-widget");
  element.role = "group";
  element.ariaLabel = name;
  element.replaceChildren(
    prompt,
    setting?.element ?? "",
    row(...(original.isCode ? [] : answering), ...buttons),
    feedback,
    help,
  );
  return element;
}
