// The level diagram and the share bars, in the columns of the block diagram.

import { clipped, path, rem, textWidth, yAxis } from "../axes.js";
import { h } from "../dom.js";

const LIMITS = { p1db: "P1dB", ip3: "IP3", full_scale: "Full scale" };
/** The height of one kind's bars with their caption, in rem. */
export const LANE = 2.7;

export function legendEntries({ levels, toleranced, file_lines: fileLines }) {
  const limits = Object.entries(LIMITS).filter(([kind]) => levels.limits.some((limit) => limit.kind === kind));
  return [
    ...levels.traces.filter((trace) => !trace.clipped).map(({ kind, label }) => [`trace ${kind}`, label]),
    ...limits.map(([kind, label]) => [`limit ${kind}`, label]),
    ...(toleranced ? [["band-key", "Tolerance"]] : []),
    ...(fileLines.length ? [["trace as-in-file", "File"]] : []),
  ];
}

export function levelPlot({ levels, file_lines: fileLines }, band, range, x, y, box) {
  const lines = (every) => every.map((line) => path(line, x, y)).join("");
  const limits = (kind) => levels.limits.filter((limit) => limit.kind === kind).map((limit) => limit.line);
  return h(
    "g",
    null,
    yAxis(range, y, box, "Level (dBm)"),
    clipped(
      box,
      h("path", { class: "band", d: band.map((polygon) => `${path(polygon, x, y)}Z`).join("") }),
      h("path", { class: "trace as-in-file", d: lines(fileLines.flat()) }),
      Object.keys(LIMITS).map((kind) => h("path", { class: `limit ${kind}`, d: lines(limits(kind)) })),
      levels.traces.map((trace) => h("path", { class: `trace ${trace.kind}`, d: lines(trace.lines) })),
      levels.headroom && headroom(levels.headroom, x, y, box),
    ),
  );
}

function headroom({ x: at, signal_dbm: signal, ceiling_dbm: ceiling, headroom_db: room, label }, x, y, box) {
  const [centre, from, to] = [x(at), y(signal), y(ceiling)];
  const onLeft = centre - box.left > textWidth(label) + 10;
  // A short gap has no room for words, which then stand above it.
  const height = Math.abs(from - to) > 2.5 * rem() ? (from + to) / 2 : Math.min(from, to) - 0.9 * rem();
  return h(
    "g",
    { class: room < 0 ? "headroom over" : "headroom" },
    h("path", { d: `M${centre} ${from}V${to}M${centre - 3} ${from}h6M${centre - 3} ${to}h6` }),
    h("text", { class: onLeft ? "halo end" : "halo", x: centre + (onLeft ? -6 : 6), y: height, dy: "0.35em" }, label),
  );
}

/** One lane of bars for each kind of share. Parallel stages divide their column. */
export function shareBars({ shares, levels: { grid } }, x, { right }, top) {
  const column = x(1) - x(0);
  const blocks = new Map(grid.blocks.map((block) => [block.name, block]));
  const rowsIn = Map.groupBy(grid.blocks, (block) => block.column);
  return shares.map(({ kind, of, dominant, bars }, lane) => {
    const base = Math.round(top + (lane + 1) * LANE * rem());
    const perShare = ((LANE - 1.15) * rem()) / Math.max(0.5, ...bars.map(([, share]) => Math.abs(share)));
    const bar = ([name, share, text]) => {
      const block = blocks.get(name);
      const sharing = rowsIn.get(block.column);
      const slot = (0.9 * column) / sharing.length;
      const centre = x(block.column) + (sharing.indexOf(block) - (sharing.length - 1) / 2) * slot;
      const [width, height] = [Math.min(0.8 * slot, 3 * rem()), Math.abs(share) * perShare];
      const label = name === dominant ? `▾${text}` : textWidth("00%") < slot ? text : text.replace("%", "");
      const labelled = name === dominant || (Math.abs(share) >= 0.005 && textWidth("00") < slot);
      return h(
        "g",
        { class: name === dominant ? "dominant" : null },
        h("rect", { x: centre - width / 2, y: base - height, width, height }),
        labelled && h("text", { class: "middle", x: centre, y: base - height - 3 }, label),
      );
    };
    return h(
      "g",
      { class: `shares ${kind}`, "data-dominant": dominant },
      h("path", { class: "grid", d: `M${0.4 * rem()} ${base}H${right}` }),
      h("text", { class: "axis", x: 0.4 * rem(), y: base - 1.25 * rem() }, "Share of"),
      h("text", { class: "lane", x: 0.4 * rem(), y: base - 4 }, of),
      bars.map(bar),
    );
  });
}
