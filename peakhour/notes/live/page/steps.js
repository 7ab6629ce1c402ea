// Reveals a derivation a step at a time. That needs no Python.
import { button, el, row } from "./dom.js";

/** Gives the function that undoes it. @param {Element} derivation */
export function unfold(derivation) {
  const steps = [...derivation.querySelectorAll(":scope > .step")];
  if (steps.length < 2) return () => {};
  const counter = el("span", { role: "status" });
  const next = button("Next step", () => show(shown + 1), true);
  const back = button("Back", () => show(shown - 1));
  const all = button("Show all", () => show(steps.length));
  const buttons = el("div", { class: "live-widget" }, row(next, back, all, counter));
  let shown = 1;

  /** @param {number} count */
  function show(count) {
    shown = Math.max(1, Math.min(count, steps.length));
    for (const [k, step] of steps.entries()) {
      if (k < shown) step.removeAttribute("hidden");
      else step.setAttribute("hidden", "until-found");
    }
    counter.textContent = `Step ${shown} of ${steps.length}`;
    // A button that is really disabled would lose the keyboard's focus.
    back.ariaDisabled = String(shown === 1);
    next.ariaDisabled = all.ariaDisabled = String(shown === steps.length);
  }

  const linked = () => steps.findIndex((step) => step.querySelector(":target")) + 1;
  for (const [k, step] of steps.entries()) step.addEventListener("beforematch", () => show(k + 1));
  addEventListener("hashchange", () => linked() > shown && show(linked()));
  buttons.addEventListener("click", fitFormulas);
  derivation.append(buttons);
  show(linked());
  return () => {
    show(steps.length);
    buttons.remove();
  };
}
