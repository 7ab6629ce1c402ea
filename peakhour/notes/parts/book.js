// Sets each formula that is wider than its column in smaller type, and lets it scroll if half size is not enough.
function fitFormulas() {
  for (const formula of document.querySelectorAll("article mjx-container")) {
    const holder = formula.closest(".math");
    const column = holder && holder.parentElement.closest("p, li, td, details, div.derived, div.exercise, section");
    if (!column) continue;
    holder.style.fontSize = "";
    const width = formula.querySelector("mjx-math").getBoundingClientRect().width;
    const room = column.clientWidth - 24;
    if (room > 0 && width > room) holder.style.fontSize = `${Math.max(50, Math.floor((100 * room) / width))}%`;
    holder.classList.toggle("scrolls", room > 0 && width > 2 * room);
  }
}

window.addEventListener("load", () => {
  if (window.MathJax?.startup) MathJax.startup.promise.then(() => document.fonts.ready).then(fitFormulas);
});
window.addEventListener("resize", fitFormulas);
document.addEventListener("toggle", fitFormulas, true);
