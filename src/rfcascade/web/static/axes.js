// Scales, ticks and text for the SVG plots. This is drawing only: it maps the server's numbers to pixels.

import { h } from "./dom.js";

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();
let remPixels;

addEventListener("resize", () => {
  remPixels = undefined;
  widths.clear();
});

/** The page's unit of length in pixels, which grows with the screen. */
export function rem() {
  if (!remPixels) {
    const style = getComputedStyle(document.documentElement);
    remPixels = parseFloat(style.fontSize);
    ruler.font = `${0.85 * remPixels}px ${style.fontFamily}`;
  }
  return remPixels;
}

export function textWidth(text) {
  rem();
  if (!widths.has(text)) widths.set(text, ruler.measureText(text).width);
  return widths.get(text);
}

/** Text cut in the middle, where similar names differ least. */
export function fitted(text, width) {
  if (textWidth(text) <= width) return text;
  const letters = [...text];
  for (let kept = Math.min(letters.length - 1, 60); kept > 1; kept -= 1) {
    const tail = Math.floor(kept / 3);
    const cut = `${letters.slice(0, kept - tail).join("")}…${letters.slice(letters.length - tail).join("")}`;
    if (textWidth(cut) <= width) return cut;
  }
  return "…";
}

/** Text on one line, or on two if it is too wide and has somewhere to break. */
export function wrapped(text, width) {
  if (textWidth(text) <= width) return [text];
  const breaks = [...text.matchAll(/[ /]/g)].map((found) => found.index + 1);
  if (!breaks.length) return [fitted(text, width)];
  const at = breaks.findLast((index) => textWidth(text.slice(0, index).trim()) <= width) ?? breaks[0];
  return [text.slice(0, at), text.slice(at)].map((line) => fitted(line.trim(), width));
}

export function scale([low, high], [from, to]) {
  return (value) => Math.round((from + ((value - low) / (high - low)) * (to - from)) * 10) / 10;
}

export function ticks([low, high], most) {
  const least = (high - low) / Math.max(most, 2);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((factor) => factor * decade).find((each) => each >= least);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

export const tickText = (value) => String(Number(value.toPrecision(9))).replace("-", "−");

export const path = (points, x, y) => `M${points.map((point) => `${x(point[0])} ${y(point[1])}`).join("L")}`;

/** Horizontal grid lines with their numbers, and the axis's title. */
export function yAxis(range, y, { left, right, top, bottom }, title) {
  const values = ticks(range, (bottom - top) / (2 * rem()));
  return h(
    "g",
    null,
    h("path", { class: "grid", d: values.map((value) => `M${left} ${y(value)}H${right}`).join("") }),
    h("text", { class: "axis middle", transform: `translate(${rem()} ${(top + bottom) / 2}) rotate(-90)` }, title),
    values.map((value) => h("text", { class: "axis end", x: left - 6, y: y(value), dy: "0.35em" }, tickText(value))),
  );
}

/** Its children, cut off at the box. */
export function clipped({ left, right, top, bottom }, ...children) {
  const [width, height] = [right - left, bottom - top];
  return h("svg", { x: left, y: top, width, height, viewBox: `${left} ${top} ${width} ${height}` }, children);
}

export function legend(entries) {
  return entries.map(([style, label]) =>
    h(
      "li",
      null,
      h(
        "svg",
        { viewBox: "0 0 18 8", "aria-hidden": "true" },
        h("path", { class: style, d: style.includes("points") ? "M9 4h0" : "M0 4h18" }),
      ),
      label,
    ),
  );
}

/** Call `redraw` with an element's size whenever that changes, so that drawing never has to ask for it. */
export function sized(element, redraw) {
  const size = { width: 0, height: 0 };
  new ResizeObserver(([{ contentRect }]) => {
    if (!contentRect.width) return;
    Object.assign(size, { width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) });
    requestAnimationFrame(redraw);
  }).observe(element);
  return size;
}
