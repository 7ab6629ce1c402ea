// A button that plays an animation, and a clock to drag. A slow machine skips frames.
import { button, cause, el, label, latest } from "./dom.js";
import { display } from "./explorer.js";

/** @param {Film} film @param {Ask} ask */
export function animationOf(film, ask) {
  const last = film.times.length - 1;
  const shown = display(film.frame);
  const clock = el("input", { type: "range", min: 0, max: last, value: 0, "aria-valuetext": film.times[0] });
  const time = el("span", {}, film.times[0]);
  let timer = 0;

  const redraw = latest(() =>
    ask({ do: "moment", index: clock.valueAsNumber, axes: shown.axes() }).then(shown.show, (error) => {
      pause();
      shown.say(cause(error));
    }),
  );

  /** @param {number} index */
  function go(index) {
    clock.valueAsNumber = index;
    time.textContent = clock.ariaValueText = film.times[index];
    redraw();
  }

  function pause() {
    clearInterval(timer);
    timer = 0;
    toggle.textContent = "Play";
    shown.caption.role = "status";
  }

  function play() {
    const first = clock.valueAsNumber % last;
    const [start, interval] = [performance.now(), (1000 * film.seconds) / last];
    toggle.textContent = "Pause";
    shown.caption.role = "timer"; // A screen reader would read out every status.
    timer = setInterval(() => {
      go(Math.min(last, first + Math.round((performance.now() - start) / interval)));
      if (clock.valueAsNumber === last) pause();
    }, interval);
  }

  const toggle = button("Play", () => (timer ? pause() : play()), true);
  clock.addEventListener("input", () => {
    pause();
    go(clock.valueAsNumber);
  });
  const controls = el("div", { class: "live-row live-clock in-hand" }, toggle, label("Clock", clock), clock, time);
  return el("div", { class: "live-widget live-explorer" }, controls, shown.element);
}
