// Starts the view, and lets the reader pick a point of the front and an island.

/** How near a click must be to a point, in units of the chart. */
const PICK_RADIUS = 30;

/** Scene 0 is the solution, and scene n + 1 belongs to pick n. */
function connectFront(picks, show) {
  const svg = byId("front").querySelector("svg");
  const ring = document.createElementNS(svg.namespaceURI, "circle");
  ring.setAttribute("class", "ring");
  ring.setAttribute("r", 7);
  let picked = -1;
  const pick = (index) => {
    picked = index;
    if (index < 0) {
      ring.remove();
    } else {
      ring.setAttribute("cx", picks[index].at[0]);
      ring.setAttribute("cy", picks[index].at[1]);
      svg.append(ring);
    }
    show(index + 1);
  };
  svg.addEventListener("click", ({ clientX, clientY }) => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
    const distances = picks.map(({ at }) => Math.hypot(at[0] - x, at[1] - y));
    const least = Math.min(...distances);
    if (least < PICK_RADIUS) pick(distances.indexOf(least));
  });
  byId("previous").addEventListener("click", () => pick(picked > 0 ? picked - 1 : picks.length - 1));
  byId("next").addEventListener("click", () => pick(picked + 1 < picks.length ? picked + 1 : 0));
  byId("unpick").addEventListener("click", () => pick(-1));
}

function startViewer({ scenes, tracks, picks = [] }) {
  const captions = [picks.length > 0 ? "The solution above" : "", ...picks.map((pick) => pick.caption)];
  const sceneOf = (number) => new Scene(scenes[number], tracks);
  const viewer = new Viewer(sceneOf(0), captions[0]);
  if (picks.length > 0) connectFront(picks, (number) => viewer.show(sceneOf(number), captions[number]));
}

/** Shows one island's figure at a time. */
function connectIslands(holder) {
  const figures = [...holder.children];
  if (figures.length < 2) return;
  const choose = (chosen) => figures.forEach((figure, index) => {
    figure.hidden = index !== chosen;
    buttons[index].setAttribute("aria-pressed", index === chosen);
  });
  const buttons = figures.map((_, index) => button(index + 1, () => choose(index)));
  const row = document.createElement("div");
  row.className = "controls";
  row.append("Island", ...buttons);
  holder.append(row);
  choose(0);
}

if (byId("data")) startViewer(JSON.parse(byId("data").textContent));
if (byId("islands")) connectIslands(byId("islands"));
