"use strict";
/* global echarts, element, distinct, fastest, fixed */
/* exported PALETTE, INK, SOFT_INK, SYMBOLS, axis, shortCount, shortStep, ascending, varies, tipOf, fastestFew, legendOf, framed, intervals, captioned, figure, drawFigures */

// Okabe and Ito's colours, which readers with any colour vision can tell apart.
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#8c6d31", "#444444"];
const SOFT_INK = "#5b6875";
const INK = "#17212b";
const SYMBOLS = ["circle", "rect", "triangle", "diamond"];
const undrawn = [];

const ascending = (values) => distinct(values).sort((a, b) => a - b);
const shortStep = (step) => {
  if (step % 2 ** 20 === 0) return `${step / 2 ** 20}Mi`;
  return step % 1024 === 0 ? `${step / 1024}Ki` : shortCount(Number(step));
};
const varies = (members, field) => distinct(members.map((record) => record[field])).length > 1;
const tipOf = (record) => `${record.matrixLabel} ${record.label}\n${fixed(record.gflops, 2)} GF/s `
  + `(${record.gflopsCi95.map((end) => fixed(end, 2)).join(" to ")}), β ${fixed(record.beta, 3)}`
  + (record.alpha.value === null ? "" : `, α ${fixed(record.alpha.value, 3)} (${record.alpha.source})`);

/** As many series as there are colours, and a note for the caption if that leaves some out. */
function fastestFew(all) {
  const speed = (series) => fastest(series.members).gflops;
  const best = [...all].sort((a, b) => speed(b) - speed(a)).slice(0, PALETTE.length);
  return [all.filter((one) => best.includes(one)), best.length < all.length ? `; the fastest ${best.length} of ${all.length} series` : ""];
}

function axis(type, name, more) {
  return {
    type, name, nameLocation: "middle", nameGap: 28, nameTextStyle: { color: SOFT_INK },
    axisLine: { lineStyle: { color: "#aab4be" } }, splitLine: { lineStyle: { color: "#edf0f3" } },
    ...more, axisLabel: { color: SOFT_INK, hideOverlap: true, ...more?.axisLabel },
  };
}

function shortCount(count) {
  if (count >= 1e6) return `${Number((count / 1e6).toPrecision(3))}M`;
  return count >= 1e4 ? `${Math.round(count / 1e3)}k` : String(count);
}

/** A legend for the top of a figure, and the height of as many lines as it wraps to. Its items are names, or objects with one. */
function legendOf(items, width) {
  let lines = 1;
  let used = 0;
  for (const item of items) {
    const needed = 46 + 6.8 * (item.name ?? item).length;
    if (used > 0 && used + needed > width) [lines, used] = [lines + 1, 0];
    used += needed;
  }
  return [{ data: items, top: 6, left: 0, itemWidth: 24, itemHeight: 9, itemGap: 10, textStyle: { color: INK } }, 20 + 22 * lines];
}

/** Adds a legend of these names above the plot. */
function framed(names, width, option) {
  const [legend, top] = legendOf(names, width);
  return { grid: { top, left: 54, right: 18, bottom: 44 }, ...option, legend: { ...legend, ...option.legend } };
}

/** The 95% intervals of a series' speeds. */
function intervals(one, placeOf) {
  const renderItem = (_, api) => {
    const [[x, low], [, high]] = [1, 2].map((end) => api.coord([api.value(0), api.value(end)]));
    const line = (x1, y1, x2, y2) => ({ type: "line", shape: { x1, y1, x2, y2 }, style: { stroke: one.color, lineWidth: 1 } });
    return { type: "group", children: [line(x, low, x, high), line(x - 3, low, x + 3, low), line(x - 3, high, x + 3, high)] };
  };
  return { type: "custom", name: one.name, renderItem, silent: true, encode: { x: 0, y: [1, 2] }, data: one.members.map((record) => [placeOf(record), ...record.gflopsCi95]) };
}

function saveAsSvg(drawing, title) {
  const svg = new XMLSerializer().serializeToString(drawing);
  const href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  element("a", { href, download: `${title.replace(/[^\p{L}\p{N}]+/gu, "-")}.svg` }).click();
}

function captioned(title, subtitle, content, drawing, className) {
  const save = element("button", { title: "Save as SVG", onclick: () => saveAsSvg(drawing(), title) }, "SVG");
  return element("figure", { className }, element("figcaption", {}, element("span", {}, title, element("small", {}, subtitle)), save), content);
}

/** A captioned chart. `optionFor` takes the width, and data points may carry a `tip` for their tooltip. */
function figure(title, subtitle, height, optionFor, className = "") {
  const plot = element("div", { role: "img", ariaLabel: title });
  plot.style.height = `${height}px`;
  undrawn.push({ plot, optionFor });
  return captioned(title, subtitle, plot, () => plot.querySelector("svg"), className);
}

/** Draws the figures once they are in the page, and again whenever their width changes. */
function drawFigures() {
  for (const { plot, optionFor } of undrawn.splice(0)) {
    const chart = echarts.init(plot, null, { renderer: "svg" });
    const draw = () => chart.setOption({
      animation: false, backgroundColor: "#fff", color: PALETTE, textStyle: { fontFamily: "Helvetica, Arial, sans-serif" },
      tooltip: { confine: true, formatter: (point) => element("div", { innerText: point.data?.tip ?? point.seriesName }) },
      ...optionFor(plot.clientWidth),
    }, true);
    draw();
    new ResizeObserver(() => {
      if (plot.clientWidth > 0 && plot.clientWidth !== chart.getWidth()) {
        chart.resize();
        draw();
      }
    }).observe(plot);
  }
}
