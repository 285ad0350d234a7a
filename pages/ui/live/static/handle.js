// A point that can be dragged. A finger drags only the handle, so a swipe elsewhere scrolls.
import { axisOf, within } from "./axes.js";
import { clamp, make } from "./dom.js";

const SNAP_PIXELS = 10;
const KEY_PIXELS = 8;
const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Handle {
  #knob = make("button", { className: "live-handle" });
  #drag;
  #axes;
  #at = [0, 0]; // in pixels
  #held = false;

  constructor(area, channel) {
    area.append(this.#knob);
    area.classList.add("drags");
    const moved = (event) => this.#moveTo(within(area, event), SNAP_PIXELS);
    area.onpointerdown = (event) => {
      if (event.button || (event.pointerType === "touch" && event.target !== this.#knob)) return;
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
    area.onpointercancel = () => {
      if (this.#held) channel.commit({});
      this.#held = false;
    };
    this.#knob.onkeydown = (event) => {
      if (!(event.key in KEYS)) return;
      event.preventDefault();
      event.stopPropagation();
      this.#held = true;
      const pixels = this.#at.map((pixel, k) => pixel + KEY_PIXELS * KEYS[event.key][k]);
      channel.preview(this.#moveTo(pixels, 0));
    };
    this.#knob.onkeyup = area.onpointercancel;
  }

  show(part, layout) {
    this.#drag = part.drag;
    this.#axes = [axisOf(layout, "x"), axisOf(layout, "y")];
    this.#knob.ariaLabel = part.drag.label;
    if (!this.#held) this.#place(part.drag.at);
  }

  #pixels(point) {
    return this.#axes.map((axis, k) => axis.pixel(point[k]));
  }

  #place(point) {
    this.#at = this.#pixels(point);
    Object.assign(this.#knob.style, { left: `${this.#at[0]}px`, top: `${this.#at[1]}px` });
  }

  /** Put the knob there, and return the change of settings that it stands for. */
  #moveTo(pixels, snap) {
    const { name, template, snaps, digits } = this.#drag;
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
    this.#place(point);
    return { [name]: template.replace("{}", point.join(",")) };
  }
}
