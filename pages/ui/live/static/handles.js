// Points that can be dragged. A finger drags only a knob, so a swipe elsewhere scrolls.
import { axisOf, within } from "./axes.js";
import { clamp, make } from "./dom.js";

const SNAP_PIXELS = 10;
const KEY_PIXELS = 8;
const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Handles {
  #area;
  #channel;
  #knobs = [];
  #drags = [];
  #axes;
  #at = []; // of each knob, in pixels
  #active = 0;
  #held = false;

  constructor(area, channel) {
    this.#area = area;
    this.#channel = channel;
    area.classList.add("drags");
    const moved = (event) => this.#moveTo(within(area, event), SNAP_PIXELS);
    area.onpointerdown = (event) => {
      this.#active = this.#nearest(within(area, event));
      const isOffKnob = !this.#knobs.includes(event.target);
      if (event.button || (event.pointerType === "touch" && isOffKnob)) return;
      this.#held = true;
      area.setPointerCapture(event.pointerId);
      channel.preview(moved(event));
    };
    area.onpointermove = (event) => this.#held && channel.preview(moved(event));
    area.onpointerup = (event) => {
      if (!this.#held && event.pointerType !== "touch") return;
      this.#held = false;
      channel.commit(moved(event));
    };
    area.onpointercancel = () => this.#letGo();
  }

  show(part, layout) {
    this.#drags = [part.drag].flat();
    this.#axes = [axisOf(layout, "x"), axisOf(layout, "y")];
    for (const spare of this.#knobs.splice(this.#drags.length)) spare.remove();
    this.#at.length = this.#drags.length;
    this.#drags.forEach((drag, k) => {
      this.#knobs[k] ??= this.#addKnob(k);
      this.#knobs[k].ariaLabel = drag.label;
      if (!this.#held || k !== this.#active) this.#place(k, drag.at);
    });
  }

  #addKnob(index) {
    const knob = make("button", { className: "live-handle" });
    knob.onkeydown = (event) => {
      if (!(event.key in KEYS)) return;
      event.preventDefault();
      event.stopPropagation();
      this.#held = true;
      this.#active = index;
      const pixels = this.#at[index].map((pixel, k) => pixel + KEY_PIXELS * KEYS[event.key][k]);
      this.#channel.preview(this.#moveTo(pixels, 0));
    };
    knob.onkeyup = () => this.#letGo();
    this.#area.append(knob);
    return knob;
  }

  #letGo() {
    if (this.#held) this.#channel.commit({});
    this.#held = false;
  }

  #nearest([x, y]) {
    const distances = this.#at.map((at) => Math.hypot(at[0] - x, at[1] - y));
    return distances.indexOf(Math.min(...distances));
  }

  #pixels(point) {
    return this.#axes.map((axis, k) => axis.pixel(point[k]));
  }

  #place(index, point) {
    const [left, top] = (this.#at[index] = this.#pixels(point));
    Object.assign(this.#knobs[index].style, { left: `${left}px`, top: `${top}px` });
  }

  /** Put the active knob there, and return the change of settings that it stands for. */
  #moveTo(pixels, snap) {
    const { name, template, snaps, digits } = this.#drags[this.#active];
    const isNear = (point) =>
      Math.hypot(...this.#pixels(point).map((p, k) => p - pixels[k])) < snap;
    const free = this.#axes.map((axis, k) => {
      const inside = clamp(
        pixels[k],
        Math.min(axis.start, axis.end),
        Math.max(axis.start, axis.end),
      );
      return Number(axis.value(inside).toFixed(digits));
    });
    const point = snaps.find(isNear) ?? free;
    this.#place(this.#active, point);
    return { [name]: template.replace("{}", point.join(",")) };
  }
}
