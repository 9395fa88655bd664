"use strict";
/* global page, records, measured, element, groupBy, distinct, fixed, resultTable, drawFigures */
/* global sigmaFigures, formatFigures, heatMapFigures, scalingFigures, vectorFigures, profileFigures, rooflineFigures */

const counted = (count, one, many) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
const figureRow = (figures) => (figures.length > 0 ? element("div", { className: "figures" }, ...figures) : null);

function matrixSection(group) {
  const { rows, cols, nnz, nnzPerRow, zeta, synthetic, fingerprint } = group[0].matrix;
  const facts = [`${rows.toLocaleString("en")} × ${cols.toLocaleString("en")}`, counted(nnz, "entry", "entries"),
    `${fixed(nnzPerRow, 1)} per row`, `ζ\u00a0${fixed(zeta, 2)}`, synthetic ? "synthetic" : ""];
  const diagnosis = page.diagnoses.find((one) => one.fingerprint === fingerprint);
  const profile = page.runs.flatMap((run) => run.document.matrices).find((one) => one.fingerprint === fingerprint);
  return {
    title: group[0].matrixLabel,
    content: [
      element("p", { className: "facts" }, facts.filter(Boolean).join(" · ")),
      diagnosis ? element("p", { className: "diagnosis" }, diagnosis.text) : null,
      figureRow([...sigmaFigures(group), ...vectorFigures(group), ...formatFigures(group), ...heatMapFigures(group), ...scalingFigures(group), ...profileFigures(profile)]),
    ],
  };
}

function runCard({ name, document: { command, machine, startedAt, tool, tuning, results } }) {
  const quoted = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  const otherRuns = groupBy(results.map((record) => record.origin), JSON.stringify).map(([origin]) => origin)
    .filter((origin) => origin.startedAt !== startedAt || origin.command.join() !== command.join());
  const entries = [
    ["file", name],
    ["command", element("code", {}, command.map(quoted).join(" "))],
    ["winner", tuning && element("code", {}, tuning.command)],
    ["started", `${startedAt}, with ${tool.name} ${tool.version}`],
    ["CPU", `${machine.cpu}, ${counted(machine.cores, "core", "cores")}, ${machine.vectorBits}-bit vectors`],
    ["devices", distinct(results.filter((record) => record.backend !== "cpu").map((record) => record.device)).filter(Boolean).join("; ")],
    ["system", `${machine.os} ${machine.arch}, ${machine.java}`],
    ["JVM flags", element("code", {}, machine.jvmFlags.join(" "))],
    ...otherRuns.map((origin) => ["also from", `${origin.command.map(quoted).join(" ")}, started ${origin.startedAt}, with ${origin.version} and ${origin.jvmFlags.join(" ")}`]),
  ];
  return element("dl", { className: "card" },
    ...entries.filter(([, value]) => value).flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]));
}

const matrices = groupBy(measured, (record) => record.matrix.fingerprint);
const rooflines = figureRow(rooflineFigures(measured));
const sections = [
  ...matrices.map(matrixSection),
  ...(rooflines ? [{ title: "Roofline", content: [rooflines] }] : []),
  { title: "All results", content: [resultTable(records)] },
  { title: "Machine and command", content: page.runs.map(runCard) },
];
const summary = [counted(matrices.length, "matrix", "matrices"), `${measured.length} of ${counted(records.length, "configuration", "configurations")} measured and verified`,
  ...distinct(page.runs.map((run) => run.document.machine.cpu))];

document.body.append(
  element("header", {}, element("div", {}, element("h1", {}, "spmvm report"), element("p", {}, summary.join(" · ")),
    element("nav", {}, ...sections.map(({ title }, i) => element("a", { href: `#section-${i}` }, title))))),
  element("main", {}, ...sections.map(({ title, content }, i) => element("section", { id: `section-${i}` }, element("h2", {}, title), ...content))),
);
drawFigures();
