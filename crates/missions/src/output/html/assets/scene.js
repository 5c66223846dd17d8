// A scene's tracks, and where each is at a given time.

const PALETTE = ["#0b66b3", "#d55e00", "#009e73", "#b8509a", "#e0a000", "#7a4fc9", "#4fb0e5", "#8c5a2b"];
const BODY_COLOURS = new Map([["Sun", "#f0b323"], ["Earth", "#5b9bd5"], ["Mars", "#c4664a"]]);
const J2000_MS = Date.UTC(2000, 0, 1, 12);

class Track {
  /** `samples` is flat: time, x, y, z, time, x, ... */
  constructor({ label, role, radius, samples }) {
    Object.assign(this, { label, role, radius, times: [], points: [] });
    for (let at = 0; at < samples.length; at += 4) {
      this.times.push(samples[at]);
      this.points.push(samples.slice(at + 1, at + 4));
    }
    this.start = this.times[0];
    this.end = this.times.at(-1);
    this.isFixed = this.times.length === 1;
  }

  /** How many samples lie at or before `time`. */
  countUpTo(time) {
    let [low, high] = [0, this.times.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.times[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** A body moves smoothly, so a cubic serves. A craft may turn a corner, and takes a line. */
  at(time) {
    const { times, points } = this;
    const next = this.countUpTo(time);
    if (next === 0) return points[0];
    if (next === times.length) return points.at(-1);
    const first = Math.max(0, Math.min(next - 2, times.length - 4));
    const four = [first, first + 1, first + 2, first + 3];
    const isSmooth = this.role === "body" && four.slice(1).every((i) => times[i] > times[i - 1]);
    const nodes = isSmooth ? four : [next - 1, next];
    const point = [0, 0, 0];
    for (const i of nodes) {
      const others = nodes.filter((j) => j !== i);
      const weight = others.reduce((product, j) => (product * (time - times[j])) / (times[i] - times[j]), 1);
      points[i].forEach((value, axis) => (point[axis] += weight * value));
    }
    return point;
  }
}

class Scene {
  constructor({ frame, lengthUnit, timeUnit, calendar, tracks }, allTracks) {
    Object.assign(this, { frame, lengthUnit, timeUnit, calendar });
    const filled = tracks.map((number) => allTracks[number]).filter((track) => track.samples.length > 0);
    this.tracks = filled.map((track) => new Track(track));
    const craft = this.withRole("craft");
    this.subjects = craft.length > 0 ? craft : this.tracks;
    this.start = Math.min(...this.subjects.map((track) => track.start));
    this.end = Math.max(...this.subjects.map((track) => track.end));

    const dotted = this.withRole("event").filter((track) => !track.isFixed);
    const keyed = [...craft, ...this.withRole("reference"), ...dotted];
    this.key = [...new Set(keyed.map((track) => track.label))];
  }

  withRole(role) {
    return this.tracks.filter((track) => track.role === role);
  }

  /** The events that have a label of their own. */
  milestones() {
    return this.withRole("event").filter((track) => track.isFixed);
  }

  colourOf(label) {
    const index = this.key.indexOf(label);
    return index < 0 ? (BODY_COLOURS.get(label) ?? "#8993a0") : PALETTE[index % PALETTE.length];
  }

  /** The day and the time of day in TDB, if times are dates. */
  dateOf(time) {
    if (!this.calendar) return null;
    const [zero, unit] = this.calendar;
    const halfAMinute = 30;
    const date = new Date(J2000_MS + 1000 * (zero + unit * time + halfAMinute));
    if (Number.isNaN(date.getTime())) return null;
    const [day, clock] = date.toISOString().split("T");
    return [day, clock.slice(0, 5)];
  }

  elapsed(time) {
    const decimals = Math.max(0, Math.min(8, 3 - Math.floor(Math.log10(this.end - this.start))));
    return `${(time - this.start).toFixed(decimals)} ${this.timeUnit}`;
  }
}

