// Figures, tables and warnings, as both views show them. All their text comes formatted from the server.

import { h } from "./dom.js";

const withMinus = (text) => text.replace(/^([≤≥≈] )?-(?=\d|$)/, "$1−");

export function tile({ key, label, text, unit, change, tone, remark }) {
  return h(
    "div",
    { class: "tile", "data-key": key, title: remark || null },
    h("dt", null, h("span", null, label), h("span", { class: "unit" }, unit)),
    h("dd", { class: "number" }, text),
    change !== undefined && h("dd", { class: `change ${change ? tone : "quiet"}` }, change ? `${change} dB` : remark),
  );
}

export function table({ columns, rows }) {
  const kind = (column) => (column.words ? "words" : null);
  const groups = [];
  for (const { group } of columns) {
    if (groups.at(-1)?.group === group) groups.at(-1).span += 1;
    else groups.push({ group, span: 1 });
  }
  const cell = (text, index) =>
    columns[index].words ? h("td", { class: "words", title: text }, text) : h("td", null, withMinus(text));
  return h(
    "table",
    null,
    h(
      "thead",
      null,
      groups.length > 1 &&
        h(
          "tr",
          null,
          groups.map(({ group, span }) => h("th", { colspan: span, class: group ? "group" : "bare" }, group)),
        ),
      h(
        "tr",
        null,
        columns.map((column) => h("th", { class: kind(column) }, column.title, " ", h("small", null, column.unit))),
      ),
    ),
    h(
      "tbody",
      null,
      rows.map(({ cells, tone }) => h("tr", { class: tone }, cells.map(cell))),
    ),
  );
}

export function details(blocks) {
  const fact = ([label, value]) => h("div", null, h("dt", null, label), h("dd", null, withMinus(value)));
  return blocks.map((block) =>
    block.table
      ? h("div", { class: "scroll" }, table(block.table))
      : h("dl", { class: "facts" }, block.facts.map(fact)),
  );
}

export function warnings(notices) {
  return notices.map(({ code, message }) => h("li", null, message, " ", h("code", null, code)));
}
