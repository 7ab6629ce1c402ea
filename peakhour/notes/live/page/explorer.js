// Controls that redraw a chart.
import { canvas } from "./chart.js";
import { controlOf } from "./controls.js";
import { button, cause, el, latest, row } from "./dom.js";

/** A chart, and below it a caption whose place never shrinks, so that nothing jumps as its words change. @param {Frame} first */
export function display(first) {
  const caption = el("p", { class: "live-caption", role: "status" });
  const place = el("div", {}, el("div", { class: "holder" }, caption));
  const chart = canvas();
  /** @type {object | undefined} */
  let axes;

  /** @param {string} words */
  function say(words, isWarning = true) {
    place.style.minHeight = `${place.offsetHeight}px`;
    caption.textContent = words;
    caption.classList.toggle("wrong", isWarning);
  }

  /** @param {Frame} frame */
  function show(frame) {
    say(frame.caption, !frame.chart);
    chart.show(frame.chart);
    axes = frame.chart?.axes ?? axes;
  }
  // A phone also reports a new height, whenever its address bar slides away.
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== innerWidth) place.style.removeProperty("min-height");
    width = innerWidth;
  });
  show(first);
  return { element: el("div", { class: "live-display" }, chart.element, place), caption, say, show, axes: () => axes };
}

/**
 * @param {Explorer} explorer
 * @param {Ask} ask
 * @param {(value: Value) => void} [answered] For an exercise, whose own box takes the place of the slider's.
 */
export function explorerOf(explorer, ask, answered) {
  const values = { ...explorer.opening };
  const shown = display(explorer.frame);
  const element = el("div", { class: "live-widget live-explorer" });
  /** @type {Record<string, (value: Value) => void>} */
  const controls = {};
  let isAfresh = false;

  const redraw = latest(async () => {
    const axes = isAfresh ? undefined : shown.axes();
    isAfresh = false;
    element.ariaBusy = "true";
    await ask({ do: "frame", values: { ...values }, axes }).then(shown.show, (error) =>
      shown.show({ chart: null, caption: cause(error) }),
    );
    element.ariaBusy = null;
  });

  /** @param {Record<string, Value>} changes */
  function set(changes) {
    Object.assign(values, changes);
    for (const [name, value] of Object.entries(changes)) controls[name]?.(value);
    showPreset();
    return redraw();
  }

  /** @param {string} name @param {string} text */
  async function type(name, text) {
    const { value, refusal } = await ask({ do: "number", name, text }).catch((error) => ({ refusal: cause(error) }));
    if (!refusal) return set({ [name]: value });
    controls[name](values[name]);
    if (!answered) shown.say(refusal);
  }

  /** @param {Control} control */
  function made(control) {
    const moved = (/** @type {Value} */ value) => {
      // On a narrow screen this one stays in reach while she scrolls down the panels.
      element.querySelector(".in-hand")?.classList.remove("in-hand");
      own.element.classList.add("in-hand");
      set({ [control.name]: value });
      answered?.(value);
    };
    const own = controlOf(control, moved, answered ? null : (text) => type(control.name, text));
    controls[control.name] = own.show;
    own.show(values[control.name]);
    own.element.classList.toggle("in-hand", Boolean(answered));
    return own.element;
  }

  function reset() {
    isAfresh = true;
    set(explorer.opening);
  }

  function showPreset() {
    explorer.presets.forEach(([, own], k) => {
      presets[k].ariaCurrent = String(Object.keys(own).every((name) => own[name] === values[name]));
    });
  }

  const presets = explorer.presets.map(([words, own]) => button(words, () => set(own)));
  showPreset();
  element.append(
    explorer.key ? el("p", {}, explorer.key) : "",
    answered ? "" : row(...presets, button("Reset", reset)),
    ...explorer.table.map((own, k) =>
      el("div", { class: "live-group", role: "group", "aria-label": `Row ${k + 1}` }, ...own.map(made)),
    ),
    ...explorer.controls.map(made),
    shown.element,
  );
  return { element, type, reset };
}
