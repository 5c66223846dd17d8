// A parallel projection that turns about a point.

const FIRST_YAW = -0.35;
const FIRST_TILT = 0.85;

class Camera {
  /** The size of the picture, in CSS pixels. */
  width = 1;
  height = 1;
  /** Pixels for a unit of length. */
  scale = 1;
  /** The point that it turns about, and how far from the middle of the picture that is drawn. */
  target = [0, 0, 0];
  shift = [0, 0];

  constructor() {
    this.turnTo(FIRST_YAW, FIRST_TILT);
  }

  /** `yaw` is about z, and `tilt` is the angle from looking straight down z. */
  turnTo(yaw, tilt) {
    this.yaw = yaw;
    this.tilt = Math.max(0, Math.min(Math.PI, tilt));
    const [cos, sin] = [Math.cos(this.tilt), Math.sin(this.tilt)];
    this.right = [Math.cos(yaw), -Math.sin(yaw), 0];
    this.up = [Math.sin(yaw) * cos, Math.cos(yaw) * cos, sin];
    this.towardsViewer = [-Math.sin(yaw) * sin, -Math.cos(yaw) * sin, cos];
  }

  /** Pixels across, down, and towards the viewer. */
  project([x, y, z]) {
    const { target, scale, shift } = this;
    const along = (axis) => scale * ((x - target[0]) * axis[0] + (y - target[1]) * axis[1] + (z - target[2]) * axis[2]);
    return [
      this.width / 2 + shift[0] + along(this.right),
      this.height / 2 + shift[1] - along(this.up),
      along(this.towardsViewer),
    ];
  }

  /** Keeps the place `[x, y]` of the picture where it is. */
  zoom(factor, [x, y] = [this.width / 2, this.height / 2]) {
    const scale = Math.max(this.fitted / 100, Math.min(this.fitted * 1e5, this.scale * factor));
    const offset = [x - this.width / 2, y - this.height / 2];
    this.shift = this.shift.map((shift, axis) => offset[axis] + ((shift - offset[axis]) * scale) / this.scale);
    this.scale = scale;
  }

  /** Turns about the middle of `points`, and fills most of the picture with them. */
  fit(points) {
    const range = (values) => values.reduce(([low, high], it) => [Math.min(low, it), Math.max(high, it)], [Infinity, -Infinity]);
    const middle = ([low, high]) => (low + high) / 2;
    this.target = [0, 1, 2].map((axis) => middle(range(points.map((point) => point[axis]))));
    this.scale = 1;
    this.shift = [0, 0];
    const places = points.map((point) => this.project(point));
    const sides = [this.width, this.height];
    const ranges = [0, 1].map((axis) => range(places.map((place) => place[axis])));
    const scale = 0.78 * Math.min(...ranges.map(([low, high], axis) => sides[axis] / (high - low)));
    this.fitted = this.scale = Number.isFinite(scale) && scale > 0 ? scale : 1;
    this.shift = ranges.map((ends, axis) => (sides[axis] / 2 - middle(ends)) * this.scale || 0);
  }
}

