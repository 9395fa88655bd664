"use strict";
/* global echarts, element */
/* exported PALETTE, axis, shortCount, framed, figure, drawFigures */

// Okabe and Ito's colours, which readers with any colour vision can tell apart.
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#8c6d31", "#444444"];
const SOFT_INK = "#5b6875";
const undrawn = [];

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

/** Adds a legend of these names above the plot, with room for as many lines as it wraps to. */
function framed(names, width, option) {
  let lines = 1;
  let used = 0;
  for (const name of names) {
    const needed = 38 + 6.8 * name.length;
    if (used > 0 && used + needed > width) [lines, used] = [lines + 1, 0];
    used += needed;
  }
  return {
    legend: { data: names, top: 6, left: 0, itemWidth: 18, itemHeight: 9, itemGap: 8, textStyle: { color: SOFT_INK } },
    grid: { top: 20 + 20 * lines, left: 54, right: 18, bottom: 44 },
    ...option,
  };
}

function saveAsSvg(plot, title) {
  const svg = new XMLSerializer().serializeToString(plot.querySelector("svg"));
  const href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  element("a", { href, download: `${title.replace(/[^\p{L}\p{N}]+/gu, "-")}.svg` }).click();
}

/** A captioned chart. `optionFor` takes the width, and data points may carry a `tip` for their tooltip. */
function figure(title, subtitle, height, optionFor) {
  const plot = element("div", { role: "img", ariaLabel: title });
  plot.style.height = `${height}px`;
  undrawn.push({ plot, optionFor });
  const save = element("button", { title: "Save as SVG", onclick: () => saveAsSvg(plot, title) }, "SVG");
  return element("figure", {}, element("figcaption", {}, element("span", {}, title, element("small", {}, subtitle)), save), plot);
}

/** Draws the figures once they are in the page, and again whenever their width changes. */
function drawFigures() {
  for (const { plot, optionFor } of undrawn.splice(0)) {
    const chart = echarts.init(plot, null, { renderer: "svg" });
    const draw = () => chart.setOption({
      animation: false, color: PALETTE, textStyle: { fontFamily: "Helvetica, Arial, sans-serif" },
      tooltip: { confine: true, formatter: (point) => element("div", { innerText: point.data?.tip ?? point.seriesName }) },
      ...optionFor(plot.clientWidth),
    }, true);
    draw();
    new ResizeObserver(() => {
      if (plot.clientWidth !== chart.getWidth()) {
        chart.resize();
        draw();
      }
    }).observe(plot);
  }
}
