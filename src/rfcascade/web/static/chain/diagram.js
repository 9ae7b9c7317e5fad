// The large picture: blocks, levels and shares in one set of columns, with each stage's values on hover.

import { legend, rem, scale, sized } from "../axes.js";
import { byId, h, render } from "../dom.js";
import { blockDiagram, leastColumn } from "./blocks.js";
import { LANE, legendEntries, levelPlot, shareBars } from "./levels.js";

const RANGE_STEP_DB = 10;

export class Diagram {
  /** The name of the stage that is being read out. */
  #probed = null;
  #range = null;
  #x = null;
  /** Kept, since asking for it in the middle of painting would force a layout. */
  #screenHeight = innerHeight;

  constructor(view) {
    this.view = view;
    const element = byId("levels");
    this.size = sized(element, () => this.paint());
    addEventListener("resize", () => {
      this.#screenHeight = innerHeight;
      this.paint();
    });
    element.onpointermove = (event) => this.#probe(this.#stageAt(event));
    element.onpointerleave = element.onblur = () => this.#probe(null);
    element.onkeydown = (event) => this.#step(event);
  }

  get #picture() {
    return this.view.session?.picture;
  }

  paint() {
    const picture = this.#picture;
    if (!picture || !this.size.width) return;
    const { grid, x_range: xRange, notes } = picture.levels;
    const left = Math.round(5.2 * rem());
    const { width, right, x } = this.#columns(grid, xRange, left);
    const blocks = blockDiagram(grid, x, [left, right], (name) => this.view.rack.reveal(name));
    const tall = Math.round(Math.max(13 * rem(), 0.32 * this.#screenHeight));
    const box = { left, right, top: 0.6 * rem(), bottom: tall };
    const range = this.#steadyRange(picture.levels.y_range);
    const height = Math.ceil(box.bottom + (0.9 + picture.shares.length * LANE) * rem());
    const probed = grid.blocks.find(({ name }) => name === this.#probed);
    const probe =
      probed && h("rect", { class: "probe", x: x(probed.column - 0.5), width: x(1) - x(0), height: "100%" });
    this.#x = x;
    render(
      byId("levels"),
      h(
        "svg",
        { width, height: blocks.height, role: "img", "aria-label": "Block diagram" },
        h("g", null, probe),
        blocks.drawing,
      ),
      h(
        "svg",
        { width, height, role: "img", "aria-label": `Level diagram. ${picture.verdict.join(" ")}` },
        h("g", null, probe),
        levelPlot(picture, this.view.requirements.band, range, x, scale(range, [box.bottom, box.top]), box),
        shareBars(picture, x, box, box.bottom + 0.6 * rem()),
      ),
    );
    render(byId("legend"), legend(legendEntries(picture)));
    render(byId("verdict"), h("strong", null, picture.verdict.join(" ")), " ", notes.join(" "));
    this.#paintReadout(probed, blocks.height + box.top);
    this.#paintOverview(picture.blocks);
  }

  #columns(grid, [first, last], left) {
    const width = Math.max(this.size.width, Math.ceil(left + (last - first) * leastColumn(grid) * rem()));
    const right = Math.round(width - 0.8 * rem());
    return { width, right, x: scale([first, last], [left, right]) };
  }

  /** While a slider is held the scale only widens, so that the lines move and the axis does not. */
  #steadyRange([low, high]) {
    const range = [Math.floor(low / RANGE_STEP_DB) * RANGE_STEP_DB, Math.ceil(high / RANGE_STEP_DB) * RANGE_STEP_DB];
    const old = this.view.knobs.heldId ? this.#range : null;
    this.#range = old ? [Math.min(old[0], range[0]), Math.max(old[1], range[1])] : range;
    return this.#range;
  }

  #paintOverview(grid) {
    byId("overview-panel").hidden = !grid;
    if (!grid) return;
    const { width, right, x } = this.#columns(grid, [-0.8, grid.columns - 0.2], rem());
    const choose = (name) => this.view.change((session) => (session.at = name));
    const { drawing, height } = blockDiagram(grid, x, [rem(), right], choose);
    render(
      byId("overview"),
      h("svg", { width, height, role: "img", "aria-label": "Block diagram of the whole chain" }, drawing),
    );
  }

  #paintReadout(block, top) {
    const readout = byId("readout");
    readout.hidden = !block;
    if (!block) return;
    const facts = this.#picture.readouts[block.name].map(([label, text]) =>
      h("div", null, h("dt", null, label), h("dd", null, text)),
    );
    render(readout, h("strong", null, `After ${block.name}`), h("dl", null, facts));
    const levels = byId("levels");
    const [before, after] = [-0.5, 0.5].map((side) => this.#x(block.column + side) - levels.scrollLeft);
    const fitsAfter = after + readout.offsetWidth + 8 < this.size.width;
    readout.style.left = `${Math.max(0, fitsAfter ? after + 4 : before - readout.offsetWidth - 4)}px`;
    readout.style.top = `${levels.offsetTop + top}px`;
  }

  /** The stage in the pointer's column. Of parallel ones, the pointer's height picks one. */
  #stageAt({ clientX, clientY }) {
    const levels = byId("levels");
    if (!levels.firstChild) return null;
    const { left, top, height } = levels.getBoundingClientRect();
    const column = Math.round((clientX - left + levels.scrollLeft - this.#x(0)) / (this.#x(1) - this.#x(0)));
    const blocks = this.#picture.levels.grid.blocks
      .filter((block) => block.column === column)
      .sort((a, b) => a.row - b.row);
    const pointed = document.elementFromPoint(clientX, clientY)?.closest(".block")?.firstChild.textContent;
    return pointed ?? blocks[Math.floor(((clientY - top) / height) * blocks.length)]?.name ?? null;
  }

  #step(event) {
    const { blocks } = this.#picture.levels.grid;
    const at = blocks.findIndex(({ name }) => name === this.#probed);
    const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: blocks.length - 1 }[event.key];
    if (event.key === "Escape") this.#probe(null);
    if (event.key === "Enter" && at >= 0) this.view.rack.reveal(this.#probed);
    if (next === undefined) return;
    event.preventDefault();
    const block = blocks[Math.min(Math.max(next, 0), blocks.length - 1)];
    byId("levels").scrollLeft = this.#x(block.column) - this.size.width / 2;
    this.#probe(block.name);
  }

  #probe(name) {
    if (name === this.#probed) return;
    this.#probed = name;
    this.paint();
  }
}
