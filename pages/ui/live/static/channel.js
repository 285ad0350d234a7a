// The two ways to the server. A moving hand gets previews from the live route. On release the
// change goes to the page, which puts it in the address and sends the full scene.
const SLOW_MS = 800;
const COMMIT_SLOW_MS = 2500;
const GIVE_UP_MS = 15000;
const RETRY_MS = 1000;
const GLIDE_MS = 150;
const SLOW = "The server is busy, or the connection slow. Waiting…";
const LOST = "No connection to the server. The picture shows an earlier setting.";

const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

export class Channel {
  #root;
  #listener;
  #page = null; // the latest data from the page
  #arrived = null; // its scene
  #send = null;
  #changes = {}; // that the page does not have yet
  #ticket = null; // of the commit that the page has yet to answer
  #holding = false;
  #wanted = false;
  #busy = false;
  #lost = false;
  #timer = 0;

  constructor(root, listener) {
    this.#root = root;
    this.#listener = listener;
  }

  receive(page, send) {
    this.#page = page;
    this.#send = send;
    if (page.ticket === this.#ticket) this.#ticket = null;
    if (this.isAhead()) return; // this scene is already out of date
    this.#changes = {};
    this.#wanted = this.#lost = false;
    this.#expect(null);
    this.#arrive(JSON.parse(page.scene));
  }

  /** Show the page's scene, by way of its glide if this is the first time in this place. */
  async #arrive(scene) {
    const before = this.#arrived;
    this.#arrived = scene;
    const isCurrent = () => this.#arrived === scene && !this.isAhead();
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const glides = before?.place === scene.place && !before.glide.length && !still;
    for (const changes of glides ? scene.glide : []) {
      const [stop] = await Promise.all([this.#fetch(changes), pause(GLIDE_MS)]);
      if (!isCurrent()) return;
      if (!stop) break;
      this.#listener.show(stop);
    }
    this.#listener.show(scene, Boolean(before) && before.place !== scene.place);
  }

  preview(changes) {
    Object.assign(this.#changes, changes);
    this.#holding = true;
    this.#wanted = this.#page.previews;
    this.#ask();
  }

  commit(changes) {
    Object.assign(this.#changes, changes);
    this.#holding = false;
    this.#ticket = `${Date.now()}:${Math.random()}`;
    this.#expect(COMMIT_SLOW_MS);
    this.#send("request", { changes: { ...this.#changes }, ticket: this.#ticket });
  }

  close() {
    this.#holding = this.#wanted = false;
    this.#ticket = this.#arrived = null;
    clearTimeout(this.#timer);
  }

  /** Whether the visitor has made a change that the page has not answered. */
  isAhead() {
    return this.#holding || this.#ticket !== null;
  }

  /** Say that the server is slow unless it answers within this time. */
  #expect(milliseconds) {
    clearTimeout(this.#timer);
    this.#listener.report(this.#lost ? LOST : "");
    if (milliseconds && !this.#lost) {
      this.#timer = setTimeout(() => this.#listener.report(SLOW), milliseconds);
    }
  }

  // One request is in flight at a time, and the next one carries the latest values.
  async #ask() {
    if (this.#busy || !this.#wanted) return;
    this.#busy = true;
    this.#wanted = false;
    this.#expect(SLOW_MS);
    const scene = await this.#fetch(this.#changes);
    this.#lost = scene === null && this.isAhead();
    if (!this.isAhead()) {
      this.#busy = false;
      return;
    }
    this.#expect(this.#ticket ? COMMIT_SLOW_MS : null);
    if (this.#lost) {
      this.#wanted = true;
      await pause(RETRY_MS);
    }
    this.#busy = false;
    this.#ask(); // before drawing, so that the server works meanwhile
    if (scene) this.#listener.show(scene);
  }

  async #fetch(changes) {
    const query = new URLSearchParams({ ...this.#page.link, ...changes });
    const address = `${this.#root}_live/scene/${this.#page.view}?${query}`;
    try {
      const response = await fetch(address, { signal: AbortSignal.timeout(GIVE_UP_MS) });
      return await response.json();
    } catch {
      return null;
    }
  }
}
