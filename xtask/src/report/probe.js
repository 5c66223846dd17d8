// What the checks ask of an open page.

const probe = {
  /** Waits for input to be handled and drawn. */
  settle: () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),

  /** A hash of the 3-D view's pixels. */
  async picture() {
    await probe.settle();
    const { width, height } = document.getElementById("view");
    const copy = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
    copy.drawImage(document.getElementById("view"), 0, 0);
    const pixels = new Uint32Array(copy.getImageData(0, 0, width, height).data.buffer);
    return pixels.reduce((hash, pixel) => (Math.imul(hash, 31) + pixel) | 0, 0);
  },

  /** The middle of an element in the window, once it has been scrolled into view. */
  async middle(selector) {
    const element = document.querySelector(selector);
    element.scrollIntoView({ block: "nearest" });
    await probe.settle();
    const { x, y, width, height } = element.getBoundingClientRect();
    return [x + width / 2, y + height / 2];
  },

  /** Where the front's last dot is drawn, by the chart itself and not by the script's data. */
  async lastDot() {
    await probe.middle("#front");
    const path = [...document.querySelectorAll("#front g path")].at(-1);
    const [x, y] = path.getAttribute("d").split("M").at(-1).split(/[ h]/).map(Number);
    const place = new DOMPoint(x, y).matrixTransform(path.getScreenCTM());
    return [place.x, place.y];
  },

  text: (selector) => document.querySelector(selector)?.textContent ?? null,

  /** What is wrong with the page as it stands. */
  faults() {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const isNamed = (axis) => /^\S.* \(.+\)$/.test(axis.textContent) && !axis.textContent.includes("as the scenario");
    const charts = all("figure svg");
    return [
      charts.length === 0 && "there is no chart",
      all(".axis").length !== 2 * charts.length && "a chart lacks an axis",
      ...all(".axis").map((axis) => !isNamed(axis) && `the axis "${axis.textContent}" lacks a name or a unit`),
      ...charts.map((chart) => !chart.querySelector("g path[d^=M]") && `"${chart.ariaLabel}" is empty`),
      !probe.text("#answer .command")?.startsWith("periapse ") && "no command repeats it",
      /\b(NaN|undefined)\b/.test(document.body.innerText) && "it shows NaN or undefined",
      document.documentElement.scrollWidth > innerWidth && "it is wider than the window",
    ].filter(Boolean);
  },
};
