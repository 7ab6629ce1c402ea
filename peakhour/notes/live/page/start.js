// A plain script, since a page that is opened from the disk can load no module.
{
  const line = /** @type {HTMLElement} */ (document.getElementById("live-status"));
  if (location.protocol === "file:") {
    line.textContent =
      "This is the still book, since a browser runs no Python in a page that is opened from the disk. For sliders and " +
      "marking, put the folder on a web server, or run “python -m http.server” in it.";
  } else {
    import("./main.js")
      .then((main) => main.start(line))
      .catch((error) => {
        const cause = String(error.message).replace(/\.$/, "");
        line.textContent = `This is the still book, since Python could not start: ${cause}. Reload to try again.`;
      });
  }
}
