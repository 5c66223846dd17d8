// The 3-D view and its controls.

const PLAY_SECONDS = 15;
const RADIANS_PER_PIXEL = 0.008;
/** With more events than this, they are labelled in the view but not listed. */
const MAX_LISTED = 24;

const byId = (id) => document.getElementById(id);

function button(text, action) {
  const element = document.createElement("button");
  element.textContent = text;
  element.addEventListener("click", action);
  return element;
}

class Viewer {
  canvas = byId("view");
  camera = new Camera();
  painter = new Painter(this.canvas, this.camera);
  /** The track that the camera keeps in the middle, if any. */
  followed = null;
  isPlaying = false;

  constructor(scene, caption) {
    this.measure();
    this.show(scene, caption);
    this.listenToPointer();
    this.listenToControls();
    new ResizeObserver(() => this.measure() && this.fit()).observe(this.canvas);
  }

  /** Whether the canvas has a new size. */
  measure() {
    const { camera, canvas } = this;
    const isNew = camera.width !== canvas.clientWidth || camera.height !== canvas.clientHeight;
    [camera.width, camera.height] = [canvas.clientWidth, canvas.clientHeight];
    return isNew;
  }

  show(scene, caption) {
    this.scene = scene;
    this.time = scene.end;
    this.play(false);
    byId("caption").textContent = caption;

    this.centres = [...scene.withRole("body"), ...scene.withRole("craft")];
    const names = ["whole path", ...this.centres.map((track) => track.label)];
    byId("centre").replaceChildren(...names.map((name) => new Option(name)));

    const events = scene.milestones();
    const jump = ({ label, start }) => {
      const when = scene.dateOf(start)?.[0] ?? scene.elapsed(start);
      return button(`${label}, ${when}`, () => this.seek(start));
    };
    byId("events").replaceChildren(...(events.length <= MAX_LISTED ? events.map(jump) : []));
    this.fit();
  }

  fit() {
    this.followed = null;
    byId("centre").selectedIndex = 0;
    this.camera.fit(this.scene.subjects.flatMap((track) => track.points));
    this.draw();
  }

  draw() {
    const { scene, time } = this;
    if (this.followed) this.camera.target = this.followed.at(time);
    this.painter.paint(scene, time);
    const date = scene.dateOf(time);
    byId("clock").textContent = (date ? `${date.join(" ")} TDB, ` : "") + scene.elapsed(time);
    byId("time").value = (time - scene.start) / (scene.end - scene.start) || 0;
  }

  seek(time) {
    this.play(false);
    this.time = time;
    this.draw();
  }

  play(isPlaying) {
    this.isPlaying = isPlaying;
    byId("play").textContent = isPlaying ? "Pause" : "Play";
    cancelAnimationFrame(this.frame);
    if (!isPlaying) return;
    const { start, end } = this.scene;
    const [from, begun] = [this.time < end ? this.time : start, performance.now()];
    const step = () => {
      const share = (performance.now() - begun) / 1000 / PLAY_SECONDS;
      this.time = Math.min(end, from + share * (end - start));
      this.draw();
      if (this.time < end) this.frame = requestAnimationFrame(step);
      else this.play(false);
    };
    step();
  }

  turn(across, down) {
    const camera = this.camera;
    camera.turnTo(camera.yaw + across * RADIANS_PER_PIXEL, camera.tilt - down * RADIANS_PER_PIXEL);
  }

  /** Listens to an element, and draws again after each event. */
  on(element, type, action, options) {
    const listener = (event) => {
      if (action(event) !== false) this.draw();
    };
    element.addEventListener(type, listener, options);
  }

  listenToPointer() {
    const { canvas, camera } = this;
    let last = null;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      last = event;
    });
    canvas.addEventListener("lostpointercapture", () => (last = null));
    this.on(canvas, "pointermove", (event) => {
      if (last?.pointerId !== event.pointerId) return false;
      const [across, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
      last = event;
      if (event.shiftKey) camera.shift = [camera.shift[0] + across, camera.shift[1] + down];
      else this.turn(across, down);
    });
    const zoom = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      camera.zoom(Math.exp(-0.002 * pixels), this.followed ? undefined : [event.offsetX, event.offsetY]);
    };
    this.on(canvas, "wheel", zoom, { passive: false });
    this.on(canvas, "keydown", (event) => {
      const way = { ArrowLeft: [-10, 0], ArrowRight: [10, 0], ArrowUp: [0, -10], ArrowDown: [0, 10] }[event.key];
      if (!way) return false;
      event.preventDefault();
      this.turn(...way);
    });
  }

  listenToControls() {
    const camera = this.camera;
    const look = (yaw, tilt) => {
      camera.turnTo(yaw, tilt);
      if (!this.followed) this.fit();
    };
    this.on(byId("play"), "click", () => this.play(!this.isPlaying));
    this.on(byId("zoom-in"), "click", () => camera.zoom(1.6));
    this.on(byId("zoom-out"), "click", () => camera.zoom(1 / 1.6));
    this.on(byId("from-above"), "click", () => look(0, 0));
    this.on(byId("reset"), "click", () => {
      this.followed = null;
      look(FIRST_YAW, FIRST_TILT);
    });
    this.on(byId("centre"), "change", ({ target }) => {
      this.followed = this.centres[target.selectedIndex - 1];
      camera.shift = [0, 0];
      if (!this.followed) this.fit();
    });
    byId("time").addEventListener("input", ({ target }) => {
      const { start, end } = this.scene;
      this.seek(Math.min(end, start + target.valueAsNumber * (end - start)));
    });
  }
}

