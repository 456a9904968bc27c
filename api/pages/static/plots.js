// Draws each [data-plot] with Plotly, which is large, and so is loaded only once the page is usable.
"use strict";

(() => {
  const plotlyUrl = document.currentScript.dataset.plotly;
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  const hue = (number) => colour(`hue${number % 8}`);
  const dash = (number) => ["solid", "dash", "dot"][Math.floor(number / 8) % 3];
  // Plotly reads tags and entities in its labels.
  const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const points = ({ x, y, tips }) => ({ x, y, hovertext: tips.map(asText), hoverinfo: "text", cliponaxis: false });

  const axis = (text, more) => ({
    title: { text, standoff: 8 }, gridcolor: colour("line"), zeroline: false, automargin: true, ticklabelstandoff: 4, ...more,
  });

  const timeName = (time) => (time < 1 ? `${Number((time * 1000).toPrecision(3))} ms` : `${time} s`);
  const countName = (count) => count.toLocaleString("en", { notation: "compact" });

  /** Effort spans orders of magnitude. */
  function logAxis(title, values, name) {
    const positive = values.filter((value) => value > 0);
    const [low, high] = positive.length ? [Math.min(...positive), Math.max(...positive)].map(Math.log10) : [-3, 0];
    const margin = Math.max(0.06 * (high - low), (0.8 - (high - low)) / 2);
    const digits = high - low < 1.8 ? [1, 2, 5] : [1];
    const ticks = [];
    for (let power = -6; power < 13; power++) ticks.push(...digits.map((digit) => Number(`${digit}e${power}`)));
    return axis(title, { type: "log", range: [low - margin, high + margin], tickvals: ticks, ticktext: ticks.map(name) });
  }

  const kinds = {
    best(plot) {
      const line = { color: colour("accent"), width: 2, shape: "hv" };
      // The first dive climbs from nothing. An axis that showed all of it would flatten the gains that matter.
      const best = plot.y.at(-1);
      const first = plot.y.findIndex((score) => score >= best - Math.max(0.2 * best, 20));
      const low = Math.min(...plot.y.slice(first));
      const gap = Math.max(plot.bound - low, 2);
      const traces = [
        { x: [plot.x.at(-1), plot.end], y: [plot.y.at(-1), plot.y.at(-1)], mode: "lines", line, hoverinfo: "skip" },
        { ...points(plot), cliponaxis: first > 0, mode: "lines+markers", line, marker: { size: plot.x.length > 40 ? 3 : 7 } },
      ];
      const bound = {
        type: "line", xref: "paper", x0: 0, x1: 1, y0: plot.bound, y1: plot.bound, layer: "above",
        line: { color: colour("quiet"), width: 1, dash: "dash" },
      };
      const label = {
        text: `upper bound ${plot.bound.toLocaleString("en")}`, showarrow: false, bgcolor: colour("card"), borderpad: 0,
        xref: "paper", x: 0, xanchor: "left", y: plot.bound, yanchor: "bottom", yshift: 4,
      };
      const range = [Math.max(plot.bound - 1.1 * gap, -0.05 * gap), plot.bound + 0.17 * gap];
      const yaxis = axis(plot.y_title, { range, tickformat: ",d", ...(gap < 8 ? { dtick: 1 } : { nticks: 6 }) });
      const xaxis = logAxis("", [...plot.x.slice(first), plot.end], timeName);
      return [traces, { xaxis, yaxis, shapes: [bound], annotations: [label], showlegend: false }];
    },

    cost(plot) {
      const line = { color: colour("accent"), width: 2, shape: "hv" };
      const [first, last] = [plot.y[0], plot.y.at(-1)];
      const traces = [
        { x: [plot.x.at(-1), plot.end], y: [last, last], mode: "lines", line, hoverinfo: "skip" },
        { ...points(plot), mode: "lines+markers", line, marker: { size: plot.x.length > 40 ? 3 : 7 } },
      ];
      // A cost often falls a hundredfold, and only a logarithmic axis then shows the last gains.
      const isSteep = last > 0 && first > 10 * last;
      const showsBound = plot.bound !== 0 && Math.abs(last - plot.bound) <= (isSteep ? 0.9 * last : Math.abs(first - last) + 1);
      if (showsBound) {
        const tip = `proved bound ${plot.bound.toLocaleString("en")}`;
        const dashes = { color: colour("quiet"), width: 1, dash: "dash" };
        const bound = points({ x: [plot.x[0], plot.end], y: [plot.bound, plot.bound], tips: [tip, tip] });
        traces.push({ ...bound, mode: "lines+text", text: [tip, ""], textposition: "top right", line: dashes });
      }
      const yaxis = isSteep
        ? logAxis(plot.y_title, [first, showsBound ? plot.bound : last], countName)
        : axis(plot.y_title, { tickformat: ",d", ...(Math.abs(first - last) < 4 ? { dtick: 1 } : { nticks: 6 }) });
      return [traces, { xaxis: logAxis("", [...plot.x, plot.end], timeName), yaxis, showlegend: false }];
    },

    quality(plot) {
      const effort = document.querySelector("[name=effort]:checked").value;
      const byNodes = effort === "nodes";
      // Points that are set apart are not joined to their curve.
      const traces = plot.lines.flatMap((each) => [false, true].filter((isApart) => each.apart.includes(isApart)).map((isApart, index) => {
        const own = (values) => values.filter((_, at) => each.apart[at] === isApart);
        const x = own(each[effort]).map((spent) => (byNodes ? Math.max(spent, 1) : spent));
        return {
          ...points({ x, y: own(each.y), tips: own(each.tips) }), name: asText(each.name), mode: isApart ? "markers" : "lines+markers",
          legendgroup: String(each.hue), showlegend: index === 0, line: { color: hue(each.hue), width: 2, dash: dash(each.hue) },
          marker: {
            size: 9, symbol: isApart ? "x-thin" : "circle", line: { color: hue(each.hue), width: 2 },
            color: own(each.unbeaten[effort]).map((unbeaten) => (unbeaten ? hue(each.hue) : colour("card"))),
          },
        };
      }));
      const efforts = traces.flatMap((trace) => trace.x);
      const xaxis = byNodes ? logAxis("Mean nodes", efforts, countName) : logAxis("Median time", efforts, timeName);
      return [traces, { xaxis, yaxis: axis(plot.y_title), uirevision: xaxis.title.text }];
    },

    solved(plot) {
      const times = plot.lines.flatMap((each) => each.x);
      const end = Math.max(...times) * 1.15;
      // Each line rises from nothing, and runs on to the common end.
      const traces = plot.lines.map(({ x, y, tips, ...each }, index) => ({
        ...points({ x: [x[0], ...x, end], y: [0, ...y, y.at(-1)], tips: [tips[0], ...tips, tips.at(-1)] }),
        name: asText(each.name), mode: "lines", opacity: 0.25 + 0.75 * each.strength, cliponaxis: true,
        legendgroup: String(each.hue), showlegend: plot.lines[index + 1]?.hue !== each.hue,
        line: { color: hue(each.hue), width: 2, shape: "hv", dash: dash(each.hue) },
      }));
      const top = Math.min(1, Math.max(0.05, ...plot.lines.map((each) => 1.25 * each.y.at(-1))));
      const yaxis = axis("Runs solved", { tickformat: ".0%", range: [-0.02 * top, 1.03 * top] });
      return [traces, { xaxis: logAxis("Time", times, timeName), yaxis }];
    },
  };

  let loading;
  const loadPlotly = () => (loading ??= new Promise((onload) => {
    document.head.append(Object.assign(document.createElement("script"), { src: plotlyUrl, onload }));
  }));

  async function draw() {
    for (const element of document.querySelectorAll("[data-plot]")) {
      await loadPlotly();
      const plot = JSON.parse(element.dataset.plot);
      const [traces, layout] = kinds[plot.kind](plot);
      const look = {
        font: { family: getComputedStyle(element).fontFamily, size: 12, color: colour("quiet") },
        paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)", margin: { l: 8, r: 12, t: 8, b: 8 },
        showlegend: true, legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", tracegroupgap: 0 },
        hovermode: "closest", uirevision: "kept",
        // On a touch screen a drag should scroll the page.
        dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      };
      await Plotly.react(element, traces, { ...look, ...layout }, { displayModeBar: false, responsive: true });
    }
  }

  addEventListener("load", draw);
  document.querySelector(".switch")?.addEventListener("change", draw);
  document.addEventListener("swapped", draw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
})();
