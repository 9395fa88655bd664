"use strict";
/* global page, element, groupBy, distinct, fixed, PALETTE, INK, axis, framed, figure, captioned, tableOf, tableAsSvg, namedFew */
/* exported unifiedFigures */

const MOST_MATRICES_DRAWN = 12;
const MOST_CHOICES_LISTED = 12;
const percent = (share) => `${Math.round(100 * share)}%`;
const choiceName = (choice) => choice.label.replace("sigma", "σ");

const CHOICE_COLUMNS = [
  { title: "choice", text: choiceName },
  { title: "geometric mean", isNumber: true, text: (choice) => fixed(choice.geometricMean, 2) },
  { title: "lowest", isNumber: true, text: (choice) => fixed(choice.lowest, 2) },
  { title: "lowest on", text: (choice) => choice.lowestOn },
  { title: "left out", text: (choice) => namedFew("not run", choice.missing) },
];

/** After the paper's comparison of devices: a bar for each device and matrix, under the outline of that device's own best. */
function devicesFigure(choice) {
  const worstFirst = distinct([...choice.shares].sort((a, b) => a.share - b.share).map((share) => share.matrix));
  const matrices = distinct(choice.shares.map((share) => share.matrix)).filter((matrix) => worstFirst.indexOf(matrix) < MOST_MATRICES_DRAWN);
  const devices = distinct(choice.shares.map((share) => share.device));
  const series = devices.flatMap((device, i) => {
    const shares = matrices.map((matrix) => choice.shares.find((share) => share.device === device && share.matrix === matrix));
    const bars = (valueOf) => shares.map((share) => share && {
      value: valueOf(share), share: share.share, tip: `${share.matrix}\n${device}: ${fixed(share.gflops, 2)} GF/s, ${percent(share.share)} of its best`,
    });
    const common = { type: "bar", name: device, stack: device, barMaxWidth: 44, color: PALETTE[i % PALETTE.length] };
    return [{ ...common, data: bars((share) => share.gflops) }, {
      ...common, data: bars((share) => share.gflops / share.share - share.gflops), itemStyle: { opacity: 0.25 },
      label: { show: true, position: "top", color: INK, opacity: 1, fontSize: 11, formatter: (bar) => percent(bar.data.share) },
    }];
  });
  const note = matrices.length < worstFirst.length ? ` The ${matrices.length} matrices on which it loses most.` : "";
  return figure(`${choiceName(choice)} on each device`, `The pale part is what the device's own best choice adds.${note}`, 380, (width) => framed(devices, width, {
    xAxis: axis("category", "", { data: matrices, axisLabel: { interval: 0, hideOverlap: false, width: width / matrices.length - 24, overflow: "break" } }),
    yAxis: axis("value", "GF/s", { nameGap: 38 }), series,
  }), "wide");
}

/** For each kind of work, its table and the figure of its best choice. That is the first of those that lack the fewest runs. */
function unifiedFigures() {
  return groupBy(page.unified, (choice) => choice.work).map((choices) => {
    const best = choices.reduce((kept, choice) => (choice.missing.length < kept.missing.length ? choice : kept));
    const rows = choices.filter((choice, i) => i < MOST_CHOICES_LISTED || choice === best);
    const columns = CHOICE_COLUMNS.filter((column) => rows.some((row) => column.text(row) !== ""));
    const verdict = `The best common choice is ${choiceName(best)}. It keeps ${percent(best.geometricMean)} in the mean, and ${percent(best.lowest)} at worst.`;
    const table = element("div", { className: "sideways" }, tableOf(columns, rows, (row) => row.missing.length > 0));
    const title = `The share of each device's own best sell${best.work ? ` (${best.work})` : ""}`;
    return [captioned(title, verdict, table, () => tableAsSvg(columns, rows), "wide"), devicesFigure(best)];
  });
}
