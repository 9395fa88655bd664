"use strict";
/* exported page, records, measured, groupBy, distinct, fastest, fixed, seriesAlong, element */

const page = JSON.parse(document.getElementById("data").textContent);

/** The records of all files, each with its file's name where there are several, and its configuration in words. */
const records = page.runs.flatMap((run, r) => run.document.results.map((record, i) => ({
  ...record,
  run: page.runs.length > 1 ? run.name : "",
  label: page.labels[r][i],
  cpu: run.document.machine.cpu,
  workers: record.threads === null ? null : record.threads * (record.ranks ?? 1),
})));
const measured = records.filter((record) => record.status === "ok");

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return [...groups.values()];
}

const distinct = (values) => [...new Set(values)];
const fastest = (group) => group.reduce((best, record) => (record.gflops > best.gflops ? record : best));
const fixed = (value, digits) => (value === null || value === undefined ? "" : value.toFixed(digits));

/**
 * Groups records that differ only in the words of their labels that match `varying`, and keeps the groups that `isSweep`
 * accepts. A group is named by the words that set it apart from the others.
 */
function seriesAlong(group, varying, isSweep) {
  const wordsOf = (record) => [record.run, ...record.label.split(" ").filter((word) => !varying.test(word))].filter(Boolean);
  const series = groupBy(group, (record) => JSON.stringify(wordsOf(record))).filter(isSweep);
  const isCommon = (word) => series.every((members) => wordsOf(members[0]).includes(word));
  return series.map((members) => ({
    members,
    name: wordsOf(members[0]).filter((word) => word === members[0].format || !isCommon(word)).join(" ").replace("sigma", "σ"),
  }));
}

/** Strings among the children become text nodes, so no data is ever parsed as markup. */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== null));
  return node;
}
