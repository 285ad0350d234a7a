// Steps the page's Plotly charts through their frames, with no call to the server.
export default function ({ data, parentElement }) {
  const find = (selector) => parentElement.querySelector(selector);
  const slider = find("input"), playButton = find(".play"), listing = find("ol");
  const { scenes, charts, lines } = data;
  const fingerprint = JSON.stringify(data);
  if (slider.dataset.of !== fingerprint) {
    Object.assign(slider, { max: scenes.length - 1, value: data.start });
    slider.dataset.of = fingerprint;
  }
  listing.replaceChildren(...lines.map((text) => {
    const item = document.createElement("li");
    item.append(text, document.createElement("small"));
    return item;
  }));
  // Timers live on the element, since new data calls this function again without cleaning up.

  // Also runs on a timer, since a chart may mount late or be redrawn by a change of theme.
  function drawCharts() {
    charts.forEach((key, k) => {
      const plot = document.querySelector(`.st-key-${key} .js-plotly-plot`);
      const name = String(scenes[slider.value].frames[k]);
      if (!plot?._fullLayout || plot.layout.meta === name || !plot._transitionData?._frameHash[name]) return;
      const atOnce = { mode: "immediate", frame: { duration: 0 }, transition: { duration: 0 } };
      window.Plotly.animate(plot, [name], atOnce).catch(() => {}); // rejected when overtaken
    });
  }

  function show(position) {
    slider.value = position;
    const now = scenes[slider.value];
    find("output").textContent = now.title;
    slider.setAttribute("aria-valuetext", now.title);
    const soFar = scenes.slice(0, +slider.value + 1).filter((scene) => scene.group === now.group);
    [...listing.children].forEach((item, line) => {
      item.ariaCurrent = line === now.line ? "step" : null;
      item.lastChild.textContent = soFar.find((scene) => scene.line === line)?.numbers ?? "";
    });
    drawCharts();
  }

  function setPlaying(on) {
    clearInterval(slider.playing);
    slider.playing = on ? setInterval(() => {
      show(+slider.value + 1);
      if (slider.value === slider.max) setPlaying(false);
    }, data.milliseconds) : null;
    playButton.textContent = on ? "Pause" : "Play";
  }

  const go = (position) => { setPlaying(false); show(position); };
  playButton.onclick = () => {
    if (!slider.playing && slider.value === slider.max) show(0);
    setPlaying(!slider.playing);
  };
  find(".back").onclick = () => go(+slider.value - 1);
  find(".step").onclick = () => go(+slider.value + 1);
  find(".reset").onclick = () => go(0);
  slider.oninput = () => go(slider.value);
  go(slider.value);
  clearInterval(slider.watching);
  slider.watching = setInterval(drawCharts, 200);
  return () => { clearInterval(slider.playing); clearInterval(slider.watching); };
}
