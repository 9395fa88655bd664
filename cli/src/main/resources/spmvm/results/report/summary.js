"use strict";
/* global page, element, groupBy, fixed, counted, PALETTE, INK, SOFT_INK, SYMBOLS, axis, framed, figure, captioned */
/* exported summaryFigures, tableOf, tableAsSvg, namedFew */

const DASHES = ["solid", [7, 3], [2, 2.5], [9, 3, 2, 3]];
const MOST_NAMED = 3;
const totalOf = (row) => row.matrices + row.skipped.length + row.failed.length + row.missing.length;
const nameOf = (row) => row.configuration.replace("sigma", "σ");
const measureOf = ({ over }) => (over === "best" ? "share of the best speed"
  : `speed-up over ${over.includes(",") ? "the fastest of " : ""}${over.replaceAll(",", ", ")}`);

const namedFew = (what, names) => (names.length === 0 ? ""
  : `${what}: ${names.slice(0, MOST_NAMED).join(", ")}${names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : ""}`);
const leftOut = (row) => [namedFew("failed", row.failed), namedFew("skipped", row.skipped), namedFew("no figure", row.missing)].filter(Boolean).join("; ");

const SUMMARY_COLUMNS = [
  { title: "configuration", text: nameOf },
  { title: "geometric mean", isNumber: true, text: (row) => fixed(row.geometricMean, 2) },
  { title: "lowest", isNumber: true, text: (row) => fixed(row.lowest, 2) },
  { title: "lowest on", text: (row) => (row.lowest === row.geometricMean ? "" : row.byMatrix.find((point) => point.value === row.lowest).matrix) },
  { title: "wins", isNumber: true, text: (row) => String(row.wins) },
  { title: "matrices", isNumber: true, text: (row) => `${row.matrices} of ${totalOf(row)}` },
  { title: "noisy", isNumber: true, text: (row) => String(row.noisy || "") },
  { title: "left out", text: leftOut },
];

/** Three rules and no grid, as journals set a table. */
function tableAsSvg(columns, rows) {
  const [font, gap, lineHeight] = ["13px Helvetica, Arial, sans-serif", 20, 21];
  const node = (tag, attributes, text = "") => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    Object.entries(attributes).forEach(([key, value]) => made.setAttribute(key, value));
    made.textContent = text;
    return made;
  };
  const ruler = Object.assign(element("canvas", {}).getContext("2d"), { font });
  let left = gap / 2;
  const cells = columns.flatMap((column) => {
    const texts = [column.title, ...rows.map(column.text)];
    const width = Math.max(...texts.map((text) => ruler.measureText(text).width));
    const place = column.isNumber ? { x: left + width, "text-anchor": "end" } : { x: left };
    left += width + gap;
    return texts.map((text, line) => node("text", { ...place, y: (line + 1) * lineHeight - (line === 0 ? 4 : 1) }, text));
  });
  const [width, height] = [Math.ceil(left - gap / 2), (rows.length + 1) * lineHeight + 8];
  const rule = (y, thickness) => node("path", { d: `M0 ${y}H${width}`, stroke: INK, "stroke-width": thickness });
  const svg = node("svg", { width, height, viewBox: `0 0 ${width} ${height}`, fill: INK, style: `font: ${font}` });
  svg.append(rule(1, 1.2), rule(lineHeight + 3, 0.6), rule(height - 1, 1.2), ...cells);
  return svg;
}

/** What qualifies a ratio to a baseline belongs beside it, since this table is the one that gets quoted. */
function baselineCaveats({ over }) {
  const records = page.runs.flatMap((run) => run.document.results).filter((record) => record.baseline && over.split(",").includes(record.backend));
  const texts = records.flatMap((record) => record.warnings.filter((_, i) => record.warningKinds?.[i] === "baseline"));
  return [...new Set(texts)].slice(0, MOST_NAMED).map((text) => `${text}.`);
}

function tableOf(columns, rows, isPartial) {
  const line = (tag, textOf, className) => element("tr", { className },
    ...columns.map((column) => element(tag, { className: column.isNumber ? "number" : "" }, textOf(column))));
  return element("table", { className: "summary" }, element("thead", {}, line("th", (column) => column.title, "")),
    element("tbody", {}, ...rows.map((row) => line("td", (column) => column.text(row), isPartial(row) ? "partial" : ""))));
}

function summaryTable(rows, title) {
  const columns = SUMMARY_COLUMNS.filter((column) => rows.some((row) => column.text(row) !== ""));
  const table = tableOf(columns, rows, leftOut);
  const notes = [rows[0].over === "best" ? "From median speeds." : "From medians of interleaved ratios.",
    rows.some(leftOut) ? "A mean covers only the matrices that have a figure, so rows that leave some out come last." : "",
    page.unloaded.length > 0 ? `${counted(page.unloaded.length, "more matrix", "more matrices")} did not load.` : "",
    ...baselineCaveats(rows[0])];
  return captioned(title, notes.filter(Boolean).join(" "), element("div", { className: "sideways" }, table), () => tableAsSvg(columns, rows), "wide");
}

/** An axis of ratios counts powers of two, so that half and twice lie equally far from 1. */
function ratioAxis(name, ratios, more) {
  const [low, high] = [Math.min, Math.max].map((end) => Math.log2(ratios.reduce((a, b) => end(a, b), 1)));
  const interval = high - low > 2.5 ? Math.ceil((high - low) / 8) : high - low > 1 ? 0.5 : 0.25;
  const [min, max] = [Math.floor(low / interval) * interval, Math.max(low + interval, Math.ceil(high / interval) * interval)];
  return axis("value", name, { min, max, interval, axisLabel: { formatter: (place) => String(Number((2 ** place).toPrecision(place < 0 ? 2 : 3))) }, ...more });
}

/** Dolan and Moré's profile. A matrix without a figure is never reached, so its curve ends below 100%. */
function profileFigure(rows, note) {
  const slowdowns = rows.map((row) => row.byMatrix.map((point) => 1 / point.shareOfBest).sort((a, b) => a - b));
  const xAxis = ratioAxis("τ, time over that of the fastest", slowdowns.flat().map((ratio) => Math.min(ratio * 1.02, 8)), { axisLine: { onZero: false } });
  const series = rows.map((row, i) => {
    const steps = slowdowns[i].map((ratio, count) => [Math.log2(ratio), 100 * (count + 1) / totalOf(row)]).filter(([place]) => place <= xAxis.max);
    return {
      type: "line", name: nameOf(row), step: "end", symbol: "none", color: row.color, lineStyle: { width: 2, type: DASHES[i % DASHES.length] },
      data: [[0, 100 * row.wins / totalOf(row)], ...steps.filter(([place]) => place > 0), [xAxis.max, steps.at(-1)?.[1] ?? 0]],
    };
  });
  return figure("Performance profile", `Higher is better; at τ = 1 stand the wins.${note}`, 380, (width) => framed(series.map(({ name }) => ({ name, itemStyle: { opacity: 0 } })), width, {
    xAxis, yAxis: axis("value", "matrices within τ", { nameGap: 42, min: 0, max: 100, axisLabel: { formatter: "{value}%" } }), series,
  }));
}

function bySizeFigure(rows, note) {
  const points = rows.flatMap((row) => row.byMatrix);
  const powers = points.map((point) => Math.log10(point.nnz));
  const [min, max] = [Math.floor(powers.reduce((a, b) => Math.min(a, b))), Math.floor(powers.reduce((a, b) => Math.max(a, b))) + 1];
  const series = rows.map((row, i) => ({
    type: "scatter", name: nameOf(row), color: row.color, symbol: SYMBOLS[i % SYMBOLS.length], symbolSize: row.matrices > 150 ? 4.5 : 9, progressive: 0,
    data: row.byMatrix.map(({ matrix, nnz, value }) => ({ value: [Math.log10(nnz), Math.log2(value)], tip: `${matrix}\n${nameOf(row)}: ${fixed(value, 2)}` })),
  }));
  const level = { type: "line", silent: true, symbol: "none", color: SOFT_INK, lineStyle: { width: 1 }, z: 1, data: [[min, 0], [max, 0]] };
  const power = (place) => `10${[...String(place)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("")}`;
  const title = `${rows[0].over === "best" ? "Share of the best" : "Speed-up"} by matrix`;
  return figure(title, `A point for each matrix.${note}`, 380, (width) => framed(series.map((one) => one.name), width, {
    legend: { itemWidth: 9 },
    xAxis: axis("value", "entries, nnz", { min, max, interval: 1, axisLine: { onZero: false }, axisLabel: { formatter: power } }),
    yAxis: ratioAxis(measureOf(rows[0]), points.map((point) => point.value), { nameGap: 42, axisLine: { onZero: false } }),
    series: [...series, level],
  }));
}

/** For each kind of work, its table and its two charts. */
function summaryFigures() {
  return groupBy(page.summary, (row) => JSON.stringify([row.work, row.over])).map((rows) => {
    const rated = rows.filter((row) => row.matrices > 0);
    const own = rated.filter((row) => !row.baseline);
    const shown = own.slice(0, PALETTE.length - 1).map((row, i) => ({ ...row, color: PALETTE[i] }));
    const baselines = rated.filter((row) => row.baseline).map((row, i) => ({ ...row, color: i === 0 ? INK : "#8793a0" }));
    const note = shown.length < own.length ? ` The first ${shown.length} of ${own.length} configurations.` : "";
    const title = `The ${measureOf(rows[0])} on ${totalOf(rows[0])} matrices${rows[0].work ? ` (${rows[0].work})` : ""}`;
    return [summaryTable(rows, title), ...(shown.length > 0 ? [profileFigure([...shown, ...baselines], note), bySizeFigure(shown, note)] : [])];
  });
}
