// Draws a scene, at one time, on a canvas.

const INK = "#1d2530";
const MUTED = "#5b6674";
const PAPER = "#fcfdfe";
const LINE_HEIGHT = 15;
/** A body that is drawn wider than this, in pixels, hides what is behind it. */
const SOLID_RADIUS = 6;

class Painter {
  constructor(canvas, camera) {
    this.canvas = canvas;
    this.camera = camera;
    this.pen = canvas.getContext("2d");
  }

  paint(scene, time) {
    const { canvas, camera, pen } = this;
    const density = window.devicePixelRatio;
    canvas.width = camera.width * density;
    canvas.height = camera.height * density;
    pen.scale(density, density);
    pen.font = "12px system-ui, sans-serif";
    pen.textBaseline = "middle";
    pen.lineJoin = pen.lineCap = "round";
    pen.fillStyle = PAPER;
    pen.fillRect(0, 0, camera.width, camera.height);

    this.balls = [];
    this.labels = [];
    const gridStep = this.grid();
    this.bodies(scene, time);
    this.paths(scene, time);
    this.events(scene, time);
    this.placeLabels();
    this.key(scene);
    this.compass(scene.lengthUnit, gridStep);
  }

  /** Squares in the plane z = 0, whose side it returns. */
  grid() {
    const { scale, target } = this.camera;
    const wanted = 70 / scale;
    const power = 10 ** Math.floor(Math.log10(wanted));
    const step = power * [1, 2, 5, 10].find((lead) => lead * power >= wanted);
    const [x, y] = target.map((value) => step * Math.round(value / step));
    const count = 40;
    const reach = count * step;
    for (let line = -count; line <= count; line++) {
      this.path([[x + line * step, y - reach, 0], [x + line * step, y + reach, 0]], "#edf0f4", 1);
      this.path([[x - reach, y + line * step, 0], [x + reach, y + line * step, 0]], "#edf0f4", 1);
    }
    return Number(step.toPrecision(1));
  }

  bodies(scene, time) {
    const orbits = scene.withRole("orbit");
    for (const orbit of orbits) this.path(orbit.points, "#b9c1cb", 1);
    for (const body of scene.withRole("body")) {
      if (!orbits.some((orbit) => orbit.label === body.label)) this.path(body.points, "#b9c1cb", 1);
      const place = this.camera.project(body.at(time));
      const radius = Math.max(body.radius * this.camera.scale, body.radius > 0 || !body.isFixed ? 4 : 2.5);
      const isSolid = radius > SOLID_RADIUS;
      this.dot(place, radius, scene.colourOf(body.label), isSolid ? 0.45 : 1);
      if (isSolid) this.balls.push([place, radius]);
      this.labels.push({ text: body.label, place, colour: MUTED });
    }
  }

  paths(scene, time) {
    const references = scene.withRole("reference");
    const isCrowd = references.length > 3;
    for (const track of references) {
      const colour = scene.colourOf(track.label);
      this.path(track.points, colour, isCrowd ? 0.8 : 1.3, isCrowd ? 0.35 : 0.8);
      if (!isCrowd && track.start <= time && time <= track.end) this.dot(this.camera.project(track.at(time)), 3, colour);
    }
    for (const track of scene.withRole("craft")) {
      const colour = scene.colourOf(track.label);
      const width = track.points.length > 4000 ? 0.8 : 2;
      if (time < track.end) this.path(track.points, colour, width / 2, 0.3);
      if (time < track.start) continue;
      const here = track.at(time);
      this.path([...track.points.slice(0, track.countUpTo(time)), here], colour, width);
      if (time <= track.end) this.dot(this.camera.project(here), 4.5, colour);
    }
  }

  events(scene, time) {
    const named = [];
    for (const { label, points, times, isFixed } of scene.withRole("event")) {
      points.forEach((point, index) => {
        const place = this.camera.project(point);
        this.dot(place, isFixed ? 3 : 2.2, isFixed ? INK : scene.colourOf(label), times[index] <= time ? 1 : 0.3);
        if (isFixed) named.push({ text: label, place, colour: INK });
      });
    }
    this.labels = [...named, ...this.labels];
  }

  /** Each label goes where it is clear of the others, with a line to its point if that is far. */
  placeLabels() {
    const { width, height } = this.camera;
    const isInside = ([left, top, right, bottom]) => left > 0 && top > 0 && right < width && bottom < height;
    const boxOf = ({ place: [x, y] }) => [x - 4, y - 4, x + 4, y + 4];
    const shown = this.labels.filter((label) => isInside(boxOf(label)));
    const taken = shown.map(boxOf);
    const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
    const ways = [[1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1], [0, -1], [0, 1]];
    for (const { text, place: [x, y], colour } of shown) {
      const half = [this.pen.measureText(text).width / 2, LINE_HEIGHT / 2];
      const options = [8, 24, 44, 64].flatMap((far) => ways.map(([right, down]) => {
        const near = [x + far * right, y + far * down];
        const [cx, cy] = [near[0] + right * half[0], near[1] + down * half[1]];
        return { far, near, box: [cx - half[0], cy - half[1], cx + half[0], cy + half[1]] };
      }));
      const free = options.find(({ box }) => isInside(box) && !taken.some((other) => overlap(box, other)));
      if (!free) continue;
      taken.push(free.box);
      if (free.far > 8) this.line([[x, y], free.near], MUTED, 0.5);
      this.text(text, free.box[0], free.box[1] + half[1], colour);
    }
  }

  key(scene) {
    this.text(scene.frame, 14, 18, MUTED);
    scene.key.filter((label) => label).forEach((label, row) => {
      const y = 40 + row * (LINE_HEIGHT + 3);
      this.line([[14, y], [32, y]], scene.colourOf(label), 2.5);
      this.text(label, 40, y, INK);
    });
  }

  /** The directions of the axes, and a bar as long as the side of a square of the grid. */
  compass(unit, gridStep) {
    const { width, height, right, up, scale } = this.camera;
    const [x, y] = [72, height - 52];
    ["x", "y", "z"].forEach((name, axis) => {
      const tip = (length) => [x + length * right[axis], y - length * up[axis]];
      this.line([[x, y], tip(26)], MUTED, 1.2);
      const text = `${name} (${unit})`;
      const length = this.pen.measureText(text).width;
      const [tx, ty] = tip(35);
      this.text(text, Math.max(4, right[axis] > 0.05 ? tx : tx - length), ty, MUTED);
    });
    const [end, base] = [width - 18, height - 16];
    const start = end - gridStep * scale;
    this.line([[start, base - 4], [start, base], [end, base], [end, base - 4]], MUTED, 1.2);
    const text = `${gridStep} ${unit}`;
    this.text(text, end - 4 - this.pen.measureText(text).width, base - 12, MUTED);
  }

  /** A line through points in space, broken where a ball is in front of it. */
  path(points, colour, width, opacity = 1) {
    const isHidden = ([x, y, depth]) => this.balls.some(([[bx, by, bDepth], radius]) => depth < bDepth && Math.hypot(x - bx, y - by) < radius);
    const places = points.map((point) => this.camera.project(point));
    this.line(places.map((place) => (isHidden(place) ? null : place)), colour, width, opacity);
  }

  line(places, colour, width, opacity = 1) {
    const pen = this.pen;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
    pen.beginPath();
    places.forEach((place, index) => {
      if (place && places[index - 1]) pen.lineTo(place[0], place[1]);
      else if (place) pen.moveTo(place[0], place[1]);
    });
    pen.stroke();
  }

  dot([x, y], radius, colour, opacity = 1) {
    const pen = this.pen;
    Object.assign(pen, { fillStyle: colour, globalAlpha: opacity });
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  }

  text(text, x, y, colour) {
    const pen = this.pen;
    Object.assign(pen, { strokeStyle: PAPER, lineWidth: 3, fillStyle: colour, globalAlpha: 1 });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}

