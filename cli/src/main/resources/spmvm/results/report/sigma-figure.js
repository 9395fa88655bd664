"use strict";
/* global PALETTE, INK, SYMBOLS, intervals, axis, shortStep, ascending, varies, tipOf, fastestFew, legendOf, figure */
/* global groupBy, distinct, fastest, fixed, seriesAlong, operationOf, baselinesBeside */
/* exported sigmaFigures */

const REFERENCE_DASHES = [[8, 4], [2, 3], [10, 3, 2, 3], [4, 7], [14, 5]];
const PANEL_GAP = 22;
const MINOR_PANEL_HEIGHT = 130;

// The axis counts powers of two, since a logarithmic one would put its ticks at every tenth only.
const placeOf = (record) => Math.log2(record.sigma);
const bySigma = (members) => [...members].sort((a, b) => a.sigma - b.sigma);

/** One line for each series. Series whose values coincide, as β does for any thread count, share a black one. */
function curves(series, panel, valueOf) {
  const pointsOf = (one) => bySigma(one.members).filter((record) => valueOf(record) !== null);
  const shapeOf = (one) => pointsOf(one).map((record) => `${record.sigma}:${valueOf(record).toPrecision(3)}`).join();
  return groupBy(series, shapeOf).map((same) => ({
    type: "line", name: same[0].name, xAxisIndex: panel, yAxisIndex: panel, symbolSize: 7, lineStyle: { width: 1.8 },
    symbol: same[0].symbol, color: same.length === series.length && series.length > 1 ? INK : same[0].color,
    data: pointsOf(same[0]).map((record) => ({
      value: [placeOf(record), valueOf(record)],
      tip: same.length > 1 ? `${same.map((one) => one.name).join(", ")}: ${fixed(valueOf(record), 3)}` : tipOf(record),
    })),
  }));
}

/** CRS, the baselines and the model's bound, each for the fastest series' operation and team. */
function references(group, best, ends) {
  const top = fastest(best.members);
  const alike = group.filter((record) => operationOf(record) === operationOf(top) && record.workers === top.workers && record.run === top.run);
  const baselines = baselinesBeside(top);
  const crs = alike.filter((record) => record.format === "crs" && record.backend === top.backend && !baselines.some(({ name }) => name === "crs"));
  const levels = [...(crs.length > 0 ? [{ name: "crs", gflops: fastest(crs).gflops }] : []), ...baselines];
  const lines = levels.map(({ name, gflops }) => ({ name, data: ends.map((end) => [end, gflops]) }));
  const bound = bySigma(best.members).filter((record) => record.roofline.inCache === false && record.roofline.gflops !== null)
    .map((record) => [placeOf(record), record.roofline.gflopsAtAlpha ?? record.roofline.gflops]);
  if (bound.length > 1) lines.push({ name: `model's bound for ${best.name}`, data: bound, color: best.color });
  return lines.map((line, i) => ({
    type: "line", symbol: "none", color: "#5b6875", z: 1, ...line, lineStyle: { width: 1.3, type: REFERENCE_DASHES[i % REFERENCE_DASHES.length] },
  }));
}

/** The panels below GF/s, and a sentence for what needs none. Counted and simulated values never share one. */
function minorPanels(series) {
  const records = series.flatMap((one) => one.members);
  const sources = distinct(records.map((record) => record.alpha.source)).filter(Boolean);
  const isZero = (source) => records.every((record) => (record.alpha[source] ?? 0) < 0.0005);
  return [
    [{ name: "β", valueOf: (record) => record.beta, max: 1 },
      ...sources.filter((source) => !isZero(source)).map((source) => ({ name: `α, ${source}`, valueOf: (record) => record.alpha[source] }))],
    sources.filter(isZero).map((source) => ` α (${source}) is 0 throughout: x stays in the cache.`).join(""),
  ];
}

function sigmaFigures(group) {
  const [shown, note] = fastestFew(seriesAlong(group, ["sigma"], (members) => varies(members, "sigma")));
  if (shown.length === 0) return [];
  const series = shown.map((one, i) => ({ ...one, color: PALETTE[i], symbol: SYMBOLS[i % SYMBOLS.length] }));
  const places = ascending(series.flatMap((one) => one.members.map(placeOf)));
  const ends = [Math.floor(places[0]), Math.ceil(places.at(-1))];
  const best = series.find((one) => one.members.includes(fastest(series.flatMap((each) => each.members))));
  const [minor, sentence] = minorPanels(series);
  const panels = [{ name: "GF/s", valueOf: (record) => record.gflops }, ...minor];
  const lines = references(group, best, ends);
  const legendItems = [...series.map((one) => one.name), ...lines.map((line) => ({ name: line.name, itemStyle: { opacity: 0 } }))];
  const minorHeight = minor.length * (MINOR_PANEL_HEIGHT + PANEL_GAP);
  const subtitle = `GF/s: medians with 95% intervals${note}. Curves of β or α that coincide are drawn once.${sentence}`;
  return [figure(minor.length > 1 ? "GF/s, β and α over σ" : "GF/s and β over σ", subtitle, 440 + minorHeight, (width) => {
    const [legend, top] = legendOf(legendItems, width);
    const bottomOf = (panel) => 44 + (minor.length - panel) * (MINOR_PANEL_HEIGHT + PANEL_GAP);
    const isLast = (panel) => panel === minor.length;
    // On a narrow page only every second or third power of two has room for a label.
    const labelStep = Math.ceil((ends[1] - ends[0]) * 44 / (width - 80));
    const label = (place) => shortStep(2 ** place);
    return {
      legend,
      grid: panels.map((_, panel) => ({ left: 58, right: 22, bottom: bottomOf(panel), ...(panel === 0 ? { top } : { height: MINOR_PANEL_HEIGHT }) })),
      xAxis: panels.map((_, panel) => axis("value", isLast(panel) ? "σ, rows in a sorting window" : "", {
        gridIndex: panel, min: ends[0], max: ends[1], interval: labelStep, axisLabel: { show: isLast(panel), formatter: label },
      })),
      yAxis: panels.map(({ name, max }, panel) => axis("value", name, { gridIndex: panel, nameGap: 42, min: 0, max, interval: max && max / 4, splitNumber: panel === 0 ? 6 : 3 })),
      series: [
        ...series.flatMap((one) => curves([one], 0, panels[0].valueOf)), ...lines, ...series.map((one) => intervals(one, placeOf)),
        ...minor.flatMap(({ valueOf }, i) => curves(series, i + 1, valueOf)),
      ],
    };
  }, "wide")];
}
