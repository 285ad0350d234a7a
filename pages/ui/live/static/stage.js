// Shows a scene: lays out its parts, and moves all of them to one position in time.
import { Chart } from "./chart.js";
import { clamp, make, setHtml } from "./dom.js";
import { Pad } from "./pad.js";
import { Picture } from "./picture.js";
import { Player } from "./player.js";
import { Sounds } from "./sounds.js";

class Text {
  constructor(element) {
    this.element = element;
  }

  show(part, frame) {
    setHtml(this.element, part.frames[frame] ?? part.html);
  }
}

const KINDS = {
  chart: Chart,
  pad: Pad,
  picture: Picture,
  player: Player,
  sounds: Sounds,
  text: Text,
};
const KEY_STEPS = { ArrowLeft: -1, ArrowRight: 1 };

export class Stage {
  element = make("div");
  scene = null;
  position = 0; // where the visitor has put the cursor
  #glance = null; // where a hovering pointer has it for the moment
  #subject = null;
  #views = new Map();
  #status = make("p", { className: "live-status", role: "status" });
  #closed = new AbortController();
  #frame = 0;
  #pictures = 0;

  /** Without a channel, as in a saved file, the cursor works and nothing can be changed. */
  constructor(host, Plotly, channel = null) {
    Object.assign(this, { Plotly, channel });
    host.replaceChildren(this.element, this.#status);
    this.element.onclick = (event) => {
      const changes = event.target.closest("[data-set]")?.dataset.set;
      if (changes) channel?.commit(JSON.parse(changes));
    };
    document.addEventListener("keydown", (event) => this.#onKey(event), this.#closed);
  }

  show(scene) {
    const isNew = scene.subject !== this.#subject || scene.stops.length !== this.scene.stops.length;
    this.scene = scene;
    this.#subject = scene.subject;
    if (isNew) {
      this.pause();
      this.position = scene.start;
      this.#glance = null;
    }
    this.element.className = `live-stage ${scene.layout}`;
    this.#arrange(scene.parts);
    this.#draw();
    Object.assign(this.element.dataset, { settings: scene.settings, preview: scene.preview });
    this.element.dataset.pictures = ++this.#pictures;
  }

  get shown() {
    return this.#glance ?? this.position;
  }

  go(position) {
    this.position = clamp(position, 0, this.scene.stops.length - 1);
    this.glance(null);
  }

  glance(position) {
    this.#glance = position;
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  pause() {
    for (const view of this.#views.values()) view.pause?.();
  }

  get playing() {
    return [...this.#views.values()].some((view) => view.playing);
  }

  report(status) {
    this.#status.textContent = status;
    this.element.ariaBusy = Boolean(status);
  }

  close() {
    this.#closed.abort();
    cancelAnimationFrame(this.#frame);
    this.#arrange([]);
  }

  #arrange(parts) {
    const views = new Map();
    for (const { key, kind } of parts) {
      const kept = this.#views.get(key);
      const element = () => make("div", { className: `live-${kind} part-${key}` });
      views.set(key, kept instanceof KINDS[kind] ? kept : new KINDS[kind](element(), this));
    }
    for (const [key, view] of this.#views) {
      if (views.get(key) === view) continue;
      view.close?.();
      view.element.remove();
    }
    this.#views = views;
    [...views.values()].forEach((view, place) => {
      const there = this.element.children[place] ?? null;
      if (there !== view.element) this.element.insertBefore(view.element, there);
    });
  }

  #draw() {
    const frameOf = (part) => part.frame_at?.[this.shown] ?? this.shown;
    // Text first, since the room that it leaves sets the size of the charts.
    const parts = this.scene.parts.toSorted((a, b) => (a.kind === "chart") - (b.kind === "chart"));
    for (const part of parts) this.#views.get(part.key).show(part, frameOf(part));
    this.element.dataset.position = this.shown;
  }

  #onKey(event) {
    const { target, key, altKey, metaKey } = event;
    const isOurs = this.element.contains(target) || target.contains(this.element);
    if (!(key in KEY_STEPS) || !isOurs || target.matches("input") || altKey || metaKey) return;
    event.preventDefault();
    this.pause();
    this.go(this.shown + KEY_STEPS[key]);
  }
}
