// The two-tone view: it sends the controls' values to the server, and paints what comes back.

import { Channel, complain, download } from "../api.js";
import { legend, sized } from "../axes.js";
import { byId, h, render } from "../dom.js";
import { Knobs } from "../knobs.js";
import * as readings from "../readings.js";
import { legendEntries, plot } from "./plot.js";

const PLOTS = ["spectrum", "intercept", "suppression"];
const SIDES = /_(low|high)$/;

export class BenchView {
  /** What is asked for, and the last of that which the server took. */
  #state = { values: {}, measured: false, by_floor: false };
  #good = this.#state;
  #frame = null;
  #equalSides = true;
  #name = "";
  /** The control that moved last, which a refusal is about. */
  #moved = null;

  constructor() {
    this.channel = new Channel(
      "bench",
      () => this.#state,
      (frame, sent) => this.#receive(frame, sent),
    );
    this.knobs = new Knobs(
      () => this.paint(),
      () => this.channel.outdated,
    );
    this.sizes = Object.fromEntries(PLOTS.map((key) => [key, sized(byId(key), () => this.paint())]));
    byId("predicted").onclick = () => this.#switch({ measured: false });
    byId("measured").onclick = () => this.#switch({ measured: true });
    byId("bench-reset").onclick = () => this.#switch({ values: {} });
    for (const kind of ["csv", "pdf"]) {
      byId(`bench-${kind}`).onclick = () =>
        download(`bench.${kind}`, { ...this.#good, name: this.#name }).catch(complain);
    }
  }

  open() {
    document.title = "Two-tone · rfcascade";
    this.#ask({});
  }

  #ask(changes) {
    this.#state = { ...this.#state, ...changes };
    byId("bench").setAttribute("aria-busy", "true");
    this.channel.refresh();
  }

  #switch(changes) {
    this.knobs.clear();
    this.#moved = null;
    this.#ask(changes);
  }

  #set(key, value) {
    const keys =
      this.#equalSides && SIDES.test(key) ? ["_low", "_high"].map((side) => key.replace(SIDES, side)) : [key];
    this.#moved = key;
    this.#ask({ values: { ...this.#state.values, ...Object.fromEntries(keys.map((each) => [each, value])) } });
  }

  #receive(frame, sent) {
    if (!frame.refused) [this.#frame, this.#good] = [frame, sent];
    else if (sent === this.#state) {
      if (this.#moved) this.knobs.flag(this.#moved, frame.refused, sent.values[this.#moved]);
      else complain(new Error(frame.refused));
      this.#state = this.#good;
    }
    this.paint();
  }

  paint() {
    const frame = this.#frame;
    if (!frame) return;
    const { measured } = this.#good;
    byId("predicted").setAttribute("aria-pressed", !measured);
    byId("measured").setAttribute("aria-pressed", measured);
    const verdict = { key: "verdict", label: "Verdict", text: frame.verdict ?? "−", unit: "" };
    byId("bench-figures").dataset.verdict = frame.verdict ?? "";
    render(byId("bench-figures"), [...frame.figures, verdict].map(readings.tile));
    render(byId("bench-controls"), this.#controls(frame.controls));
    for (const key of PLOTS) {
      const data = frame.plots.find((each) => each.key === key);
      render(
        byId(key),
        data ? plot(data, this.sizes[key]) : h("p", { class: "caption" }, "Give the gain to see this."),
      );
      render(byId(`${key}-legend`), data && legend(legendEntries(data)));
    }
    const sentences = frame.sentences.map(({ text, tone }) => h("p", { class: `caption ${tone}` }, text));
    render(byId("bench-details"), sentences, readings.details(frame.details));
    render(byId("bench-warnings"), readings.warnings(frame.warnings));
    byId("bench-warnings-panel").hidden = !frame.warnings.length;
    byId("bench").setAttribute("aria-busy", this.channel.outdated);
  }

  #controls(controls) {
    const knob = (control) =>
      this.knobs.draw(control.key, control.label, control, { set: (value) => this.#set(control.key, value) });
    const group = ([title, members]) =>
      h(
        "section",
        { key: title, "aria-label": title },
        h("header", null, h("h3", null, title), this.#option(members)),
        h("div", { class: "knobs" }, members.map(knob)),
      );
    const name = h("input", {
      type: "text",
      maxlength: 200,
      placeholder: "for the downloads",
      oninput: ({ target }) => (this.#name = target.value),
    });
    return [
      [...Map.groupBy(controls, (control) => control.group)].map(group),
      h("label", { class: "named", key: "name" }, "Device name", name),
    ];
  }

  /** The check box that belongs to a group of controls, if any. */
  #option(members) {
    const box = (text, checked, change) =>
      h(
        "label",
        null,
        h("input", { type: "checkbox", checked, onchange: ({ target }) => change(target.checked) }),
        ` ${text}`,
      );
    if (members.some(({ key }) => key === "nf" || key === "noise_floor")) {
      return box("As a noise floor", this.#state.by_floor, (checked) => this.#switch({ by_floor: checked }));
    }
    if (!SIDES.test(members[0].key)) return null;
    return box("Move in pairs", this.#equalSides, (checked) => (this.#equalSides = checked));
  }
}
