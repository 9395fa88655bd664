"use strict";
/* global page, records, measured, element, groupBy, distinct, fixed, counted, resultTable, summaryFigures, unifiedFigures, drawFigures */
/* global sigmaFigures, formatFigures, heatMapFigures, scalingFigures, vectorFigures, profileFigures, rooflineFigures, machineTables, speedupFigures */

const figureRow = (figures, className = "") => (figures.length > 0 ? element("div", { className: `figures ${className}` }, ...figures) : null);

function factsOf({ matrix: { rows, cols, nnz, nnzPerRow, zeta, synthetic } }) {
  return [`${rows.toLocaleString("en")} × ${cols.toLocaleString("en")}`, counted(nnz, "entry", "entries"),
    `${fixed(nnzPerRow, 1)} per row`, `ζ\u00a0${fixed(zeta, 2)}`, synthetic ? "synthetic" : ""].filter(Boolean).join(" · ");
}

function matrixContent(group) {
  const { fingerprint } = group[0].matrix;
  const diagnosis = page.diagnoses.find((one) => one.fingerprint === fingerprint);
  const profile = page.runs.flatMap((run) => run.document.matrices).find((one) => one.fingerprint === fingerprint);
  return [
    diagnosis ? element("p", { className: "diagnosis" }, diagnosis.text, diagnosis.command && element("br", {}), diagnosis.command && element("code", {}, diagnosis.command)) : null,
    figureRow([...sigmaFigures(group), ...vectorFigures(group), ...formatFigures(group), ...heatMapFigures(group), ...scalingFigures(group),
      ...speedupFigures(group[0].matrixLabel), ...profileFigures(profile)]),
  ];
}

/** What it holds is made when it is first opened, so that a page of many matrices opens at once. */
function folded(title, facts, content) {
  const entry = element("details", {}, element("summary", {}, title, element("span", { className: "facts" }, facts)));
  entry.addEventListener("toggle", () => {
    entry.append(...content().filter(Boolean));
    drawFigures();
  }, { once: true });
  return entry;
}

function foldedMatrix(all) {
  const group = all.filter((record) => record.status === "ok");
  const lost = ["failed", "skipped"].map((status) => [status, all.filter((record) => record.status === status).length])
    .filter(([, count]) => count > 0).map(([status, count]) => `${count} ${status}`);
  const facts = all[0].matrix.rows === null ? "not loaded" : [factsOf(all[0]), ...lost].join(" · ");
  return folded(all[0].matrixLabel, facts, () => [...(group.length > 0 ? matrixContent(group) : []), resultTable(all)]);
}

function runCard({ name, document: { command, machine, startedAt, tool, tuning, results } }) {
  const quoted = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  const otherRuns = groupBy(results.map((record) => ({ ...record.origin, inputStamp: null, otherInputs: null })), JSON.stringify).map(([origin]) => origin)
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

const matrices = groupBy(measured, (record) => record.matrixLabel);
const roofline = () => [figureRow(rooflineFigures(measured))].filter(Boolean);
const runCards = () => page.runs.map(runCard);
const unified = { title: "One choice for all devices", content: unifiedFigures().map((figures) => figureRow(figures)) };
const machines = { title: "Machines side by side", content: machineTables().map((table) => figureRow([table])) };
const sections = (page.summary.length > 0 ? [
  machines,
  { title: "Summary", content: summaryFigures().map((figures) => figureRow(figures, "pair")) },
  unified,
  { title: "Matrices", content: groupBy(records, (record) => record.matrixLabel).map(foldedMatrix) },
  { title: "All results", content: [folded("Roofline", "", roofline), folded("Table", counted(records.length, "record", "records"), () => [resultTable(records)])] },
  { title: "Machine and command", content: page.runs.length > 3 ? [folded(`${page.runs.length} files`, "", runCards)] : runCards() },
] : [
  machines,
  unified,
  ...matrices.map((group) => ({ title: group[0].matrixLabel, content: [element("p", { className: "facts" }, factsOf(group[0])), ...matrixContent(group)] })),
  { title: "Roofline", content: roofline() },
  { title: "All results", content: [resultTable(records)] },
  { title: "Machine and command", content: runCards() },
]).filter(({ content }) => content.length > 0);
const summary = [counted(matrices.length, "matrix", "matrices"), `${measured.length} of ${counted(records.length, "configuration", "configurations")} measured and verified`,
  ...distinct(page.runs.map((run) => run.document.machine.cpu))];

document.body.append(
  element("header", {}, element("div", {}, element("h1", {}, "spmvm report"), element("p", {}, summary.join(" · ")),
    element("nav", {}, ...sections.map(({ title }, i) => element("a", { href: `#section-${i}` }, title))))),
  element("main", {}, ...sections.map(({ title, content }, i) => element("section", { id: `section-${i}` }, element("h2", {}, title), ...content))),
);
drawFigures();
