// Sliders that report while they move, each with a box for an exact value.
import { make, nearest } from "./dom.js";

const KEY_PAUSE_MS = 400; // a run of key presses is one change

export class Sliders {
  element = make("div", { className: "live-sliders" });
  #rows = new Map();
  #channel;

  constructor(channel) {
    this.#channel = channel;
  }

  show(specs) {
    const labels = specs.map((spec) => spec.label);
    if (String(labels) !== String([...this.#rows.keys()])) {
      const rowFor = (label) => this.#rows.get(label) ?? new Slider(label, this.#channel);
      this.#rows = new Map(labels.map((label) => [label, rowFor(label)]));
      this.element.replaceChildren(...[...this.#rows.values()].map((row) => row.element));
    }
    for (const spec of specs) this.#rows.get(spec.label).show(spec);
  }
}

class Slider {
  #range = make("input", { type: "range", min: 0, step: 1 });
  #box = make("input", { type: "number" });
  #note = make("small");
  #channel;
  #spec;
  #moving = false;
  #pointerDown = false;
  #typing = false;
  #hadComma = false;
  #timer = 0;

  constructor(label, channel) {
    this.#channel = channel;
    this.#range.ariaLabel = label;
    this.#box.ariaLabel = `${label}, exact value`;
    const name = make("span", { textContent: label });
    this.element = make(
      "div",
      { className: "live-slider" },
      name,
      this.#box,
      this.#range,
      this.#note,
    );

    this.#range.oninput = () => this.#move();
    this.#range.onpointerdown = () => {
      this.#pointerDown = true;
      // On the window, since a drag can end anywhere, and back at its start it fires no change.
      const ended = new AbortController();
      for (const type of ["mouseup", "touchend", "touchcancel", "blur"]) {
        const release = () => {
          ended.abort();
          this.#pointerDown = false;
          setTimeout(() => this.#settle());
        };
        window.addEventListener(type, release, { signal: ended.signal });
      }
    };
    this.#box.oninput = () => (this.#typing = true);
    // A number box drops a comma without a word, which would turn 0,05 into 5.
    this.#box.onbeforeinput = (event) => {
      this.#hadComma ||= Boolean(event.data?.includes(","));
    };
    this.#box.onchange = () => this.#typed();
  }

  show(spec) {
    if (this.#moving) return;
    this.#spec = spec;
    this.element.title = spec.help;
    this.#range.max = spec.rungs.length - 1;
    this.#range.disabled = this.#box.disabled = spec.disabled;
    Object.assign(this.#box, { min: spec.low, max: spec.high, step: spec.whole ? 1 : "any" });
    this.#note.textContent = spec.note;
    if (!this.#typing) this.#display(spec.value);
  }

  #display(value) {
    this.#range.value = nearest(this.#spec.rungs, value);
    this.#range.ariaValueText = this.#box.value = String(value);
  }

  #change(value) {
    return { [this.#spec.name]: this.#spec.template.replace("{}", value) };
  }

  #move() {
    const value = this.#spec.rungs[this.#range.value];
    this.#moving = true;
    this.#note.textContent = "";
    this.#display(value);
    this.#channel.preview(this.#change(value));
    clearTimeout(this.#timer);
    if (!this.#pointerDown) this.#timer = setTimeout(() => this.#settle(), KEY_PAUSE_MS);
  }

  #settle() {
    if (!this.#moving) return;
    this.#moving = false;
    this.#channel.commit(this.#change(this.#spec.rungs[this.#range.value]));
  }

  #typed() {
    const value = this.#box.valueAsNumber;
    const hadComma = this.#hadComma;
    this.#typing = this.#hadComma = false;
    if (!hadComma && Number.isFinite(value) && this.#box.checkValidity()) {
      this.#display(value);
      this.#channel.commit(this.#change(value));
    } else {
      const rule = hadComma ? "typed without commas, as 1000 or 0.05" : this.#spec.expected;
      this.#note.textContent = `It must be ${rule}.`;
      this.#display(this.#spec.value);
    }
  }
}
