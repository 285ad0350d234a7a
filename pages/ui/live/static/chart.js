// One Plotly figure of a scene, with its title, its key, and whatever moves over it.
import { linkCells } from "./cells.js";
import { Cursor } from "./cursor.js";
import { make, setHtml } from "./dom.js";
import { Handles } from "./handles.js";
import { saveButtons } from "./saving.js";
import { canSketch, sketch } from "./sketch.js";
import { turnByTouch } from "./turning.js";

const GRID = "rgba(134,140,152,0.22)";
const isAxis = (name) => /^[xy]axis\d*$/.test(name);

export class Chart {
  #stage;
  #title = make("h2");
  #key = make("p", { className: "live-key" });
  #plot = make("div", { className: "live-plot", role: "img" });
  #canvas = make("canvas", { className: "live-sketch", hidden: true });
  #area = make("div", { className: "live-area" }, this.#plot, this.#canvas);
  #resizing = new ResizeObserver(() => this.#part && this.show(this.#part, this.#frame));
  #part = null;
  #frame = 0;
  #drawn = []; // what the last drawing depended on
  #layout = null;
  #axes = {}; // as they were before the hand began to move
  #bare = ""; // the layout that Plotly has drawn under a sketch
  #cursor = null;
  #handles = null;

  constructor(element, stage) {
    this.element = element;
    this.#stage = stage;
    const figure = () => ({ ...this.#part, data: this.#plot.data, layout: this.#plot.layout });
    element.append(this.#title, saveButtons(stage, figure), this.#area, this.#key);
    this.#resizing.observe(this.#area);
  }

  show(part, frame) {
    const stage = this.#stage;
    this.#part = part;
    this.#frame = frame;
    const changes = part.figure.frames?.[frame];
    setHtml(this.#title, changes?.layout?.title?.text ?? part.title);
    setHtml(this.#key, part.legend);
    this.#plot.ariaLabel = part.alt;
    const { clientWidth, clientHeight } = this.#area;
    const drawn = [part, changes, clientWidth, clientHeight];
    if (!clientWidth || !clientHeight) return;
    if (drawn.some((each, k) => each !== this.#drawn[k])) this.#draw(...drawn);
    this.#drawn = drawn;
    if (part.cursor) {
      this.#cursor ??= new Cursor(this.#area, stage);
      this.#cursor.show(part, this.#layout, stage.shown);
    }
    if (part.cells) linkCells(this.#area, part.cells, this.#layout);
    if (part.drag && stage.channel) {
      this.#handles ??= new Handles(this.#area, stage.channel);
      this.#handles.show(part, this.#layout);
    }
  }

  close() {
    this.#resizing.disconnect();
    this.#stage.Plotly.purge(this.#plot);
  }

  #draw(part, changes, width, height) {
    const { Plotly, scene } = this.#stage;
    const data = part.figure.data.map((trace, k) => ({ ...trace, ...changes?.data[k] }));
    const layout = structuredClone(part.figure.layout);
    for (const [name, value] of Object.entries(changes?.layout ?? {})) {
      layout[name] = { ...layout[name], ...structuredClone(value) };
    }
    const isHeld = ([name]) => isAxis(name) && part.hold.includes(name[0]);
    if (scene.preview) Object.assign(layout, structuredClone(this.#axes));
    else this.#axes = structuredClone(Object.fromEntries(Object.entries(layout).filter(isHeld)));
    Object.assign(layout, { width, height, showlegend: false, title: {} });
    if (part.square) squareUp(layout);
    dress(layout, getComputedStyle(this.#area));
    const inSpace = Boolean(layout.scene);
    if (inSpace && this.#layout) layout.scene.camera = this.#plot.layout.scene.camera;
    if (inSpace && !this.#layout) turnByTouch(this.#area, this.#plot, Plotly);
    this.#layout = layout;
    const config = { staticPlot: !inSpace, displayModeBar: false, scrollZoom: false };
    const sketches = scene.preview && canSketch(data, layout);
    const bare = sketches ? JSON.stringify(layout) : "";
    if (!sketches) Plotly.react(this.#plot, data, layout, config);
    else if (bare !== this.#bare) Plotly.react(this.#plot, placeholders(layout), layout, config);
    if (sketches) sketch(this.#canvas, data, layout);
    this.#canvas.hidden = !sketches;
    this.#bare = bare;
  }
}

/** An empty trace for each panel, without which Plotly would not draw its axes. */
function placeholders(layout) {
  const names = Object.keys(layout).filter((name) => name.startsWith("yaxis"));
  return names.map((name) => ({ x: [], y: [], yaxis: name.replace("axis", "") }));
}

/** Widen the margins until a unit is equally long on both axes. */
function squareUp({ width, height, margin, xaxis, yaxis }) {
  const span = ({ range }) => (range ? Math.abs(range[1] - range[0]) : 1);
  const shape = span(xaxis) / span(yaxis);
  const [across, up] = [width - margin.l - margin.r, height - margin.t - margin.b];
  const [sides, spare] =
    across > up * shape ? ["lr", across - up * shape] : ["tb", up - across / shape];
  for (const side of sides) margin[side] += spare / 2;
}

/** The page's colours and type. */
function dress(layout, style) {
  layout.paper_bgcolor = layout.plot_bgcolor = "rgba(0,0,0,0)";
  layout.font = { ...layout.font, color: style.color, family: style.fontFamily };
  for (const [name, axis] of [...Object.entries(layout), ...Object.entries(layout.scene ?? {})]) {
    if (!/^[xyz]axis/.test(name)) continue;
    const gridcolor = layout.scene ? "#9AA0AD" : GRID; // WebGL lines cannot be translucent
    Object.assign(axis, { gridcolor, zerolinecolor: "#868C98" });
  }
}
