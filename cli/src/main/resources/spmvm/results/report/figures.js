"use strict";
/* global PALETTE, axis, shortCount, shortStep, ascending, varies, tipOf, fastestFew, framed, intervals, figure */
/* global groupBy, distinct, fastest, wordOf, fixed, seriesAlong, operationOf, baselinesBeside */
/* exported formatFigures, heatMapFigures, scalingFigures, vectorFigures, profileFigures, rooflineFigures */

const BLUES = ["#e3eef8", "#7fb5dc", "#0b5c9e"];

/** GF/s over a field, for the fastest few series. `extraLines` gives further lines for those. */
function lineFigure(title, subtitle, allSeries, field, xName, extraLines = () => [], className = "") {
  const [series, note] = fastestFew(allSeries);
  const along = (one, valueOf) => [...one.members].sort((a, b) => a[field] - b[field])
    .map((record) => ({ value: [record[field], valueOf(record)], tip: tipOf(record) }));
  const lines = [
    ...series.map((one, i) => ({ type: "line", name: one.name, color: PALETTE[i], symbol: "circle", symbolSize: 6, data: along(one, (record) => record.gflops) })),
    ...extraLines(series, along),
  ];
  return figure(title, subtitle + note, 340, (width) => framed(lines.map((line) => line.name), width, {
    xAxis: axis("value", xName, { min: 0, minInterval: 1 }),
    yAxis: axis("value", "GF/s", { nameGap: 38, min: 0 }),
    series: [...lines, ...series.map((one, i) => intervals({ ...one, color: PALETTE[i] }, (record) => record[field]))],
  }), className);
}

function vectorFigures(group) {
  const all = seriesAlong(group, ["vectors"], (members) => varies(members, "vectors"));
  const model = (series, along) => {
    const top = fastest(series.flatMap((one) => one.members));
    const best = series.find((one) => one.members.includes(top));
    const data = along(best, ({ roofline }) => (roofline.inCache === false ? roofline.gflops : null)).filter(({ value }) => value[1] !== null);
    return data.length < 2 ? [] : [{ type: "line", name: `model's bound for ${best.name}`, symbol: "none", color: "#5b6875", lineStyle: { type: "dashed", width: 1.3 }, data }];
  };
  return all.length === 0 ? [] : [lineFigure("GF/s over k", "medians with 95% intervals; the bound holds from memory", all, "vectors", "k, vectors at once", model, "wide")];
}

/** An interval that was cut short ends in an arrow. */
function whisker(_, api) {
  const [low, high] = [1, 2].map((end) => api.coord([api.value(end), api.value(0)]));
  const line = (x1, y1, x2, y2) => ({ type: "line", shape: { x1, y1, x2, y2 }, style: { stroke: "#17212b", lineWidth: 1.2 } });
  const cap = ([x, y]) => line(x, y - 4, x, y + 4);
  const arrow = ([x, y]) => [-4, 4].map((side) => line(x - 6, y + side, x, y));
  const label = { type: "text", x: high[0] + 6, y: high[1], style: { text: fixed(api.value(3), 2), verticalAlign: "middle", fill: "#17212b" } };
  return { type: "group", children: [line(...low, ...high), cap(low), ...(api.value(4) ? arrow(high) : [cap(high)]), label] };
}

/** The best record of each format, and the baselines as they ran beside the fastest of these. */
function formatBars(group) {
  const severalRuns = varies(group, "run");
  const nameOf = (record, ...what) => [severalRuns ? record.run : "", ...what, record.ranks ? "MPI" : ""].filter(Boolean).join(" ");
  const ownName = (record) => (record.plugin ? nameOf(record, record.plugin, wordOf(record, "defines"))
    : nameOf(record, record.backend === "cpu" ? "" : record.backend, record.format));
  const own = group.filter((record) => !record.baseline);
  const ownBars = groupBy(own, ownName).map(fastest)
    .map((record) => ({ ...record, name: ownName(record), tip: tipOf(record), color: PALETTE[record.backend === "cpu" ? 0 : 1] }));
  const baselineBars = groupBy(own, (record) => nameOf(record, "")).map(fastest).flatMap((record) => baselinesBeside(record)
    .map((bar) => ({ ...bar, name: nameOf(record, `${bar.name} (baseline)`), tip: `interleaved with ${record.label}`, color: "#9aa5b1" })));
  return [...ownBars, ...baselineBars].sort((a, b) => a.gflops - b.gflops);
}

/** Each kind of work has a chart of its own. */
const formatFigures = (group) => groupBy(group, operationOf).flatMap(formatFigure);

function formatFigure(group) {
  const best = formatBars(group);
  if (best.length < 2) return [];
  const reach = 1.3 * best.at(-1).gflops;
  const subtitle = `${operationOf(group[0]) ? `${operationOf(group[0])}; ` : ""}the best of each; 95% intervals${group.some((record) => record.speedup) ? "; baselines as interleaved with the fastest" : ""}`;
  return [figure("Formats and back ends", subtitle, Math.max(290, 70 + 26 * best.length), (width) => ({
    grid: { top: 12, left: 4, right: 44, bottom: 26, containLabel: true },
    xAxis: axis("value", "GF/s"),
    yAxis: axis("category", "", { data: best.map((bar) => bar.name), axisTick: { show: false }, axisLabel: { width: width * 0.42, overflow: "truncate" } }),
    series: [
      { type: "bar", barMaxWidth: 22, data: best.map((bar) => ({ value: bar.gflops, tip: bar.tip, itemStyle: { color: bar.color } })) },
      { type: "custom", renderItem: whisker, silent: true, z: 5, encode: { x: [1, 2], y: 0 },
        data: best.map((bar, row) => [row, bar.gflopsCi95[0], Math.min(reach, bar.gflopsCi95[1]), bar.gflops, Number(bar.gflopsCi95[1] > reach)]) },
    ],
  }))];
}

function heatMapFigures(group) {
  const maps = seriesAlong(group, ["C", "sigma"], (members) => varies(members, "C") && varies(members, "sigma"));
  const speeds = maps.flatMap(({ members }) => members.map((record) => record.gflops));
  const [min, max] = [Math.min(...speeds), Math.max(...speeds)];
  return maps.map(({ name, members }) => {
    const [heights, sigmas] = ["C", "sigma"].map((field) => ascending(members.map((record) => record[field])));
    return figure("GF/s over C and σ", name, 290, (width) => ({
      grid: { top: 12, left: 54, right: 12, bottom: 72 },
      xAxis: axis("category", "σ", { data: sigmas.map(String), axisLabel: { formatter: shortStep } }),
      yAxis: axis("category", "C", { data: heights.map(String), nameGap: 38 }),
      visualMap: { min, max, orient: "horizontal", left: "center", bottom: -6, itemWidth: 10, text: [fixed(max, 2), fixed(min, 2)], inRange: { color: BLUES } },
      series: [{
        type: "heatmap", itemStyle: { borderColor: "#fff", borderWidth: 1 },
        label: { show: (width - 66) / sigmas.length > 27, fontSize: 11, formatter: (cell) => fixed(cell.value[2], 1) },
        data: members.map((record) => ({
          value: [sigmas.indexOf(record.sigma), heights.indexOf(record.C), record.gflops], tip: tipOf(record),
          label: { color: record.gflops > min + 0.65 * (max - min) ? "#fff" : "#17212b" },
        })),
      }],
    }));
  });
}

function scalingFigures(group) {
  // A run over MPI has one rank count, so its scaling spans files.
  const together = group.map((record) => (record.ranks ? { ...record, run: "MPI" } : record));
  const series = seriesAlong(together, ["threads", "ranks"], (members) => varies(members, "workers"));
  if (series.length === 0) return [];
  const ideal = (shown) => {
    const top = fastest(shown.flatMap((one) => one.members));
    const best = shown.find((one) => one.members.includes(top));
    const start = best.members.reduce((fewest, record) => (record.workers < fewest.workers ? record : fewest));
    // On many cores the ideal lies far above what memory allows, and would flatten the measured curves.
    const end = Math.min(Math.max(...best.members.map((record) => record.workers)), 1.5 * top.gflops * start.workers / start.gflops);
    const data = [0, end].map((workers) => [workers, start.gflops * workers / start.workers]);
    return [{ type: "line", name: `ideal for ${best.name}`, symbol: "none", color: "#5b6875", lineStyle: { type: "dashed", width: 1.3 }, data }];
  };
  return [lineFigure("Scaling", "medians with 95% intervals", series, "workers", "threads in all", ideal)];
}

function patternFigure({ pattern, bandwidth }) {
  const cells = pattern.flatMap((line, row) => [...line].map((digit, column) => [column, row, Number(digit)])).filter((cell) => cell[2] > 0);
  const hidden = (count, inverse) => ({ type: "category", show: false, inverse, data: [...Array(count).keys()] });
  return figure("Pattern", `darker is denser; bandwidth ${bandwidth.toLocaleString("en")}`, 290, (width) => {
    const side = Math.min(width - 2, 272);
    return {
      grid: { show: true, borderColor: "#aab4be", top: 12, left: (width - side) / 2, width: side, height: side },
      xAxis: hidden(pattern[0].length, false), yAxis: hidden(pattern.length, true),
      visualMap: { show: false, min: 1, max: 9, inRange: { color: ["#c4dcef", ...BLUES.slice(1)] } },
      series: [{ type: "heatmap", data: cells, silent: true, progressive: 0 }],
    };
  });
}

function profileFigures(profile) {
  if (!profile?.pattern[0]) return [];
  const nameOf = (bin) => (bin.to > bin.from ? `${shortCount(bin.from)}–${shortCount(bin.to)}` : String(bin.from));
  return [patternFigure(profile), figure("Row lengths", `from ${profile.shortestRow} to ${profile.longestRow.toLocaleString("en")} entries`, 290, () => ({
    grid: { top: 26, left: 62, right: 12, bottom: 44 },
    xAxis: axis("category", "entries in a row", { data: profile.rowLengths.map(nameOf) }),
    yAxis: axis("value", "rows", { nameGap: 48, axisLabel: { formatter: shortCount } }),
    series: [{
      type: "bar", barMaxWidth: 48, labelLayout: { hideOverlap: true },
      label: { show: true, position: "top", fontSize: 11, formatter: (bar) => (bar.value > 0 ? shortCount(bar.value) : "") },
      data: profile.rowLengths.map((bin) => ({ value: bin.rows, tip: `${bin.rows} rows of ${bin.from} to ${bin.to} entries` })),
    }],
  }))];
}

/** The paper's model for β = 1 and the ideal α, between the two measured bandwidths. */
function rooflineBand({ roofline, precision }, from, to) {
  const [valueBytes, vectorBytes, flops] = { single: [4, 4, 2], mixed: [4, 8, 2], complex: [16, 16, 8] }[precision] ?? [8, 8, 2];
  const bandwidths = [roofline.readGBs, roofline.copyGBs].includes(roofline.bandwidthGBs)
    ? [roofline.readGBs, roofline.copyGBs] : [roofline.bandwidthGBs];
  const lengths = Array.from({ length: 61 }, (_, i) => from * (to / from) ** (i / 60));
  const curve = (bandwidth) => lengths.map((length) => [length, flops * bandwidth / (valueBytes + 4 + 3 * vectorBytes / length)]);
  const [low, high] = [Math.min(...bandwidths), Math.max(...bandwidths)].map(curve);
  const name = `model at ${ascending(bandwidths).map((bandwidth) => fixed(bandwidth, 1)).join(" to ")} GB/s`;
  const edge = (data) => ({ type: "line", name, data, symbol: "none", color: "#8793a0", lineStyle: { type: "dashed", width: 1.2 } });
  const area = (_, api) => ({ type: "polygon", shape: { points: [...low, ...[...high].reverse()].map((point) => api.coord(point)) }, style: { fill: "#8793a026" } });
  return [edge(low), edge(high), { type: "custom", name, silent: true, renderItem: area, data: [low[0]] }];
}

const kindOf = (record) => (record.baseline ? record.backend : record.plugin ?? record.format);

/** `kinds` fixes the colours, so that they agree between figures. */
function rooflineFigure(group, team, kinds) {
  const points = groupBy(group, (record) => JSON.stringify([record.matrix.fingerprint, kindOf(record)])).map(fastest);
  const lengths = points.map((record) => record.matrix.nnzPerRow);
  const from = Math.min(1, 10 ** Math.floor(Math.log10(Math.min(...lengths))));
  const to = Math.max(100, 10 ** Math.ceil(Math.log10(Math.max(...lengths) * 1.2)));
  const labelled = new Set(groupBy(points, (record) => record.matrix.fingerprint).map(fastest));
  const series = [...rooflineBand(group[0], from, to), ...groupBy(points, kindOf).map((members) => ({
    type: "scatter", name: kindOf(members[0]), symbolSize: 10, color: PALETTE[kinds.indexOf(kindOf(members[0])) % PALETTE.length],
    labelLayout: { hideOverlap: true },
    data: members.map((record) => ({
      value: [record.matrix.nnzPerRow, record.gflops], tip: tipOf(record), symbol: record.roofline.inCache ? "emptyCircle" : "circle",
      label: { show: labelled.size <= 60 && labelled.has(record), position: "top", fontSize: 11, color: "#5b6875", formatter: () => record.matrixLabel.slice(-24) },
    })),
  }))];
  return figure("GF/s over entries per row", `${team}. Hollow points ran in cache, where the model does not hold; packed and symmetric formats move fewer bytes than it assumes.`, 380,
    (width) => framed(distinct(series.map((one) => one.name)), width, {
      xAxis: axis("log", "entries per row", { min: from, max: to }),
      yAxis: axis("value", "GF/s", { nameGap: 38 }),
      series,
    }), "wide");
}

/** One figure for each device and precision, at its largest team. */
function rooflineFigures(all) {
  const modelled = all.filter((record) => record.roofline.bandwidthGBs !== null && record.matrix.nnz > 0 && record.vectors === 1);
  const deviceOf = (record) => (record.workGroupSize === null ? "CPU" : record.device);
  return groupBy(modelled, (record) => JSON.stringify([record.cpu, deviceOf(record), record.precision, record.cold])).map((group) => {
    const workers = Math.max(...group.map((record) => record.workers));
    const team = [deviceOf(group[0]), workers > 0 ? `${workers} threads` : "", group[0].precision, group[0].cold ? "cold" : ""].filter(Boolean).join(", ");
    return rooflineFigure(group.filter((record) => (record.workers ?? 0) === workers), team, distinct(all.map(kindOf)));
  });
}
