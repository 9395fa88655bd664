"use strict";
/* global page, element, fixed, PALETTE, SOFT_INK, axis, framed, figure, captioned, tableOf, tableAsSvg */
/* exported machineTables, speedupFigures */

const MACHINE_COLUMNS = [
  { title: "configuration", text: (row) => row.configuration.replace("sigma", "σ") },
  { title: "A GF/s", isNumber: true, text: (row) => fixed(row.oldGflops, 2) },
  { title: "B GF/s", isNumber: true, text: (row) => fixed(row.newGflops, 2) },
  { title: "B/A", isNumber: true, text: (row) => fixed(row.ratio, 2) },
  { title: "note", text: (row) => row.reason ?? "" },
];

/** Each further machine beside the first. */
function machineTables() {
  return page.machines.map((both) => {
    const columns = MACHINE_COLUMNS.filter((column) => both.comparisons.some((row) => column.text(row) !== ""));
    const table = element("div", { className: "sideways" }, tableOf(columns, both.comparisons, (row) => row.baseline));
    return captioned(`B is ${fixed(both.geometricMean, 2)} times as fast as A`,
      `The geometric mean of speeds as they are. A is ${both.old}, and B is ${both.new}.`, table, () => tableAsSvg(columns, both.comparisons), "wide");
  });
}

/** The speed-up over the threads of one matrix. Each curve ends with its efficiency, and a ring marks where the bandwidth saturates. */
function speedupFigures(matrix) {
  const sweeps = page.scaling.filter((sweep) => sweep.matrix === matrix).slice(0, PALETTE.length);
  if (sweeps.length === 0) return [];
  const series = sweeps.map(({ configuration, points, saturatesAt, saturation }, i) => ({
    type: "line", name: configuration.replace("sigma", "σ"), color: PALETTE[i], symbol: "circle", symbolSize: 6, labelLayout: { moveOverlap: "shiftY" },
    data: points.map((point) => ({
      value: [point.threads, point.speedup],
      tip: `${point.threads} threads: ${fixed(point.speedup, 2)}×, efficiency ${Math.round(100 * point.efficiency)}%\nthe bandwidth saturates: ${saturation}`,
      label: { show: point === points.at(-1), position: "right", color: PALETTE[i], formatter: () => `${Math.round(100 * point.efficiency)}%` },
      ...(point.threads === saturatesAt ? { symbol: "emptyCircle", symbolSize: 14 } : {}),
    })),
  }));
  const { points } = sweeps[0];
  const highest = Math.min(points.at(-1).threads / points[0].threads, 1.5 * Math.max(...sweeps.flatMap((sweep) => sweep.points.map((point) => point.speedup))));
  const ideal = { type: "line", name: "ideal", symbol: "none", color: SOFT_INK, lineStyle: { type: "dashed", width: 1.3 }, data: [[0, 0], [highest * points[0].threads, highest]] };
  return [figure("Speed-up over the threads", "with the efficiency; a ring marks where the bandwidth saturates", 340, (width) => {
    const frame = framed([...series, ideal].map((line) => line.name), width, {
      xAxis: axis("value", "threads", { min: 0, minInterval: 1 }), yAxis: axis("value", "speed-up", { nameGap: 38, min: 0 }), series: [...series, ideal],
    });
    return { ...frame, grid: { ...frame.grid, right: 44 } };
  })];
}
