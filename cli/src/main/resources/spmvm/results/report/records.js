"use strict";
/* exported page, records, measured, operationOf, baselinesBeside, groupBy, distinct, fastest, wordOf, fixed, counted, seriesAlong, element */

const page = JSON.parse(document.getElementById("data").textContent);

/** The records of all files, each with its file's name where there are several, and its configuration in words. */
const records = page.runs.flatMap((run, r) => run.document.results.map((record, i) => ({
  ...record,
  run: page.runs.length > 1 ? run.name : "",
  matrixLabel: page.labels[r][i].matrix,
  words: page.labels[r][i].words,
  shareOfBest: page.labels[r][i].shareOfBest,
  label: page.labels[r][i].words.map((word) => word.text).join(" "),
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
const fastest = (group) => group.reduce((best, record) => ((record.shareOfBest - best.shareOfBest || record.gflops - best.gflops) > 0 ? record : best));
const wordOf = (record, key) => record.words.find((word) => word.key === key)?.text;
const fixed = (value, digits) => (value === null || value === undefined ? "" : value.toFixed(digits));
const counted = (count, one, many) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

/** What a record computes, in words; nothing for one vector of doubles. Only records of one operation compete. */
const operationOf = (record) => record.words.filter((word) => page.work.includes(word.key))
  .map((word) => word.text).join(" ");

/** Each baseline's speed in the samples that were interleaved with a record's, so that their ratio is its speed-up. */
const baselinesBeside = (record) => record.speedups.map(({ over, value, ci95 }) => ({
  name: over, gflops: record.gflops / value, gflopsCi95: [record.gflops / ci95[1], record.gflops / ci95[0]],
}));

/**
 * Groups records that differ only in the settings whose keys are `varying`, and keeps the groups that `isSweep` accepts.
 * A group is named by the words that set it apart from the others.
 */
function seriesAlong(group, varying, isSweep) {
  const wordsOf = (record) => [record.run, ...record.words.filter((word) => !varying.includes(word.key)).map((word) => word.text)].filter(Boolean);
  const series = groupBy(group, (record) => JSON.stringify(wordsOf(record))).filter(isSweep);
  const isCommon = (word) => series.every((members) => wordsOf(members[0]).includes(word));
  return series.map((members) => ({
    members,
    name: distinct(wordsOf(members[0]).filter((word) => word === members[0].format || !isCommon(word))).join(" ").replace("sigma", "σ"),
  }));
}

/** Strings among the children become text nodes, so no data is ever parsed as markup. */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== null));
  return node;
}
