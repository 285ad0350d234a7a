// Joins the two components of a live page, its sliders and its stage, to Streamlit.
import { followBookmark, leaveBookmark } from "./bookmark.js";
import { Channel } from "./channel.js";
import { make } from "./dom.js";
import { Sliders } from "./sliders.js";
import { Stage } from "./stage.js";

const load = (tag, properties) =>
  new Promise((onload, onerror) =>
    document.head.append(make(tag, { ...properties, onload, onerror })),
  );
const beside = (name) => new URL(name, import.meta.url).href;
const styled = load("link", { rel: "stylesheet", href: beside("live.css") });
const plotly = load("script", { src: beside("plotly.min.js") }).then(() => window.Plotly);

let current = null; // the stage that is on the page, with its channel
const stills = new Map(); // stages without settings of their own, by host
const sliders = new Sliders({
  preview: (changes) => current?.channel.preview(changes),
  commit: (changes) => current?.channel.commit(changes),
});

addEventListener("pagehide", () => current && leaveBookmark(current.stage));

export async function mount(role, host, component, root) {
  await styled;
  if (role === "sliders") {
    if (sliders.element.parentElement !== host) host.replaceChildren(sliders.element);
    return;
  }
  const Plotly = await plotly;
  if (!host.isConnected) return;
  if (role === "still") {
    if (!stills.has(host)) stills.set(host, new Stage(host, Plotly));
    stills.get(host).show(JSON.parse(component.data.scene));
    return;
  }
  if (current?.host !== host) {
    current?.close();
    current = open(host, Plotly, root);
  }
  current.channel.receive(component.data, component.setStateValue);
}

export function unmount(host) {
  stills.get(host)?.close();
  stills.delete(host);
  if (current?.host !== host) return;
  current.close();
  current = null;
}

function open(host, Plotly, root) {
  const channel = new Channel(root, {
    show(scene, isElsewhere) {
      for (let box = host; isElsewhere && box; box = box.parentElement) box.scrollTop = 0;
      stage.show(scene);
      followBookmark(stage);
      sliders.show(scene.sliders);
    },
    report: (status) => stage.report(status),
  });
  const stage = new Stage(host, Plotly, channel);
  const close = () => {
    channel.close();
    stage.close();
    sliders.show([]);
  };
  return { host, stage, channel, close };
}
