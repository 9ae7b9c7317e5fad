// The block diagram, from the server's grid and symbols.

import { fitted, path, rem, textWidth, wrapped } from "../axes.js";
import { h, unlessSame } from "../dom.js";

/** How wide a column must be, in rem. A single row may slant its names, and so be narrower. */
export const leastColumn = (grid) => (grid.rows > 1 ? 4.6 : 1.7);

/** The diagram and its height. `x` places a column, and `choose` is called with the name of a block that is clicked. */
export function blockDiagram(grid, x, [left, right], choose) {
  const column = x(1) - x(0);
  const radius = Math.min(1.15 * rem(), 0.36 * column);
  const slanted = grid.rows === 1 && column < 4.2 * rem();
  const names = grid.blocks.map(({ name }) => (slanted ? [fitted(name, 6.5 * rem())] : wrapped(name, column - 6)));
  const nameHeight = slanted
    ? 0.77 * Math.max(...names.map(([name]) => textWidth(name))) + 0.7 * rem()
    : Math.max(...names.map((lines) => lines.length)) * rem() + 0.3 * rem();
  const pitch = 2 * radius + nameHeight + 0.4 * rem();
  const y = (row) => Math.round(0.5 * rem() + radius + row * pitch);

  const block = ({ name, symbol, column: at, row, on_path: onPath }, index) => {
    const { outline, strokes } = grid.symbols[symbol];
    const trace = (line) =>
      path(
        line,
        (u) => (u * radius).toFixed(1),
        (v) => (-v * radius).toFixed(1),
      );
    const label = (line, number) =>
      slanted
        ? h("text", { class: "end", transform: `translate(4 ${radius + 0.7 * rem()}) rotate(-50)` }, line)
        : h("text", { class: "middle", y: radius + (number + 1.05) * rem() }, line);
    return h(
      "g",
      {
        class: onPath ? "block" : "block off-path",
        transform: `translate(${x(at)} ${y(row)})`,
        onclick: () => choose(name),
      },
      h("title", null, name),
      h("path", { class: "outline", d: `${trace(outline)}Z` }),
      h("path", { class: "strokes", d: strokes.map(trace).join("") }),
      names[index].map(label),
    );
  };
  const ends = grid.blocks
    .filter((each) => each.is_output)
    .map(({ column: at, row }) => `M${x(at)} ${y(row)}H${Math.min(x(at + 0.8), right)}`);
  const wires = [`M${left} ${y(0)}H${x(0)}`, ...grid.wires.map(({ points }) => path(points, x, y)), ...ends];
  return {
    drawing: unlessSame("g", {}, JSON.stringify([grid.blocks, wires, rem()]), () => [
      h("path", { class: "wire", d: wires.join("") }),
      grid.blocks.map(block),
    ]),
    height: Math.ceil(0.3 * rem() + grid.rows * pitch),
  };
}
