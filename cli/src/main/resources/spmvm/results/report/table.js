"use strict";
/* global page, records, element, fixed, wordOf */
/* exported resultTable */

const boundOf = ({ roofline }) => (roofline.inCache ? "in cache" : roofline.fraction === null ? "" : `${fixed(100 * roofline.fraction, 0)}%`);

function settingOf(record, key) {
  const value = record[key];
  if (typeof value === "object") return wordOf(record, key);
  return typeof value === "boolean" ? String(value) : value;
}

/** A column sorts by `value`, and shows `text` if it has one. */
const COLUMNS = [
  { title: "file", value: (record) => record.run },
  { title: "matrix", value: (record) => record.matrixLabel },
  // A setting has a column if any record's label names it.
  ...page.settings.filter(({ key }) => records.some((record) => record.words.some((word) => word.key === key)))
    .map(({ key, title }) => ({ title: title.replace("sigma", "σ"), value: (record) => settingOf(record, key) })),
  { title: "GF/s", value: (record) => record.gflops, text: (record) => fixed(record.gflops, 2) },
  { title: "95% interval", value: (record) => record.gflopsCi95?.[0], text: (record) => record.gflopsCi95?.map((end) => fixed(end, 2)).join("–") },
  { title: "β", value: (record) => record.beta, text: (record) => fixed(record.beta, 3) },
  { title: "α", value: (record) => record.alpha.value, text: (record) => fixed(record.alpha.value, 3) },
  { title: "α from", value: (record) => record.alpha.source },
  { title: "of bound", value: (record) => record.roofline.fraction, text: boundOf },
  { title: "speed-up", value: (record) => record.speedup?.value, text: ({ speedup }) => speedup && `${fixed(speedup.value, 2)}× ${speedup.over}` },
  { title: "x share", value: (record) => record.xShare, text: (record) => fixed(record.xShare, 2) },
  { title: "kernel", value: (record) => record.kernel },
  { title: "notes", value: (record) => [record.reason && `${record.status}: ${record.reason}`, ...record.warnings].filter(Boolean).join("; ") },
];

/** Rows without a value come last in either direction. */
function compareBy(column, direction) {
  return (first, second) => {
    const [a, b] = [first, second].map((record) => column.value(record) ?? null);
    if (a === null || b === null) return (a === null) - (b === null);
    return direction * (typeof a === "number" ? a - b : a.localeCompare(b, "en"));
  };
}

function resultTable(rows) {
  const textOf = (column, record) => String((column.text ?? column.value)(record) ?? "");
  const columns = COLUMNS.filter((column) => rows.some((record) => textOf(column, record) !== ""))
    .map((column) => ({ ...column, className: rows.some((record) => typeof column.value(record) === "number") ? "number" : "" }));
  const body = element("tbody", {});
  const show = (ordered) => body.replaceChildren(...ordered.map((record) => element("tr", { className: record.status },
    ...columns.map((column) => element("td", { className: column.className }, textOf(column, record))))));
  const headings = columns.map((column, index) => element("th", {
    className: column.className,
    onclick: () => {
      const order = headings[index].ariaSort === "ascending" ? "descending" : "ascending";
      headings.forEach((heading, other) => { heading.ariaSort = other === index ? order : null; });
      show([...rows].sort(compareBy(column, order === "ascending" ? 1 : -1)));
    },
  }, element("button", {}, column.title)));
  show(rows);
  return element("div", { className: "card scroll" }, element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body));
}
