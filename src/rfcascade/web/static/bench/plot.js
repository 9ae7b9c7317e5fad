// One of the server's two-tone plots as SVG.

import { clipped, path, rem, scale, textWidth, ticks, tickText, yAxis } from "../axes.js";
import { h } from "../dom.js";

const styleOf = ({ role, style }) => `series ${role} ${style}`;

export function legendEntries({ series }) {
  return series.filter(({ label }) => label).map((each) => [styleOf(each), each.label]);
}

export function plot(data, { width, height }) {
  if (!width) return null;
  const tickLines = Math.max(1, ...data.x_ticks.map(([, text]) => text.split("\n").length));
  const box = {
    left: Math.round(4.2 * rem()),
    right: width - rem(),
    top: 0.7 * rem(),
    bottom: height - (2 + tickLines) * rem(),
  };
  const [x, y] = [scale(data.x_range, [box.left, box.right]), scale(data.y_range, [box.bottom, box.top])];
  return h(
    "svg",
    { width, height, role: "img", "aria-label": `${data.title}: ${data.y_label} against ${data.x_label}` },
    yAxis(data.y_range, y, box, data.y_label),
    xAxis(data, x, box, height),
    clipped(
      box,
      data.series.map((series) => h("path", { class: styleOf(series), d: outline(series, x, y, box) })),
    ),
    data.series.map((series) =>
      series.notes.map((text, at) => note(text, x(series.x[at]), y(series.y[at]), series, box)),
    ),
  );
}

function xAxis({ x_range: range, x_ticks: named, x_label: title }, x, { left, right, top, bottom }, height) {
  const marks = named.length
    ? named
    : ticks(range, (right - left) / (3.5 * rem())).map((value) => [value, tickText(value)]);
  const text = ([value, label]) =>
    label
      .split("\n")
      .map((line, at) => h("text", { class: "axis middle", x: x(value), y: bottom + (1.15 + at) * rem() }, line));
  return h(
    "g",
    null,
    h("path", {
      class: "grid",
      d: named.length ? "" : marks.map(([value]) => `M${x(value)} ${top}V${bottom}`).join(""),
    }),
    h("text", { class: "axis middle", x: (left + right) / 2, y: height - 0.6 * rem() }, title),
    marks.map(text),
  );
}

function outline({ style, x: xs, y: ys }, x, y, box) {
  const points = xs.map((value, at) => [value, ys[at]]);
  if (style === "line" || style === "dashed") return path(points, x, y);
  // A stroke of no length with round caps is a dot.
  return points.map(([u, v]) => `M${x(u)} ${y(v)}${style === "stems" ? `V${box.bottom}` : "h0"}`).join("");
}

/** Text above a stem, or beside a point on the side that its line leaves free. */
function note(text, x, y, { style, role }, box) {
  const lines = text.split("\n").map((line) => line.replace(/-(?=\d)/g, "−"));
  const width = Math.max(...lines.map(textWidth));
  const wanted = style === "stems" ? x - width / 2 : role === "intercept" ? x - width - 0.8 * rem() : x + 0.6 * rem();
  const left = Math.min(Math.max(wanted, box.left + 2), box.right - width);
  const top = Math.max(y - (lines.length - 0.4) * rem(), box.top + 0.5 * rem());
  return lines.map((line, at) => h("text", { class: "halo", x: left, y: top + at * rem() }, line));
}
