// Requirement margins. The typical ones come with every picture. The worst cases, and with them the level diagram's
// tolerance band, take longer, and wait until the slider rests so that they cannot hold up the picture.

import { Channel, REST_MS } from "../api.js";
import { byId, h, render } from "../dom.js";

export class Requirements {
  /** The query of the picture on show, and what tells it from any other. */
  #shown = { query: null, state: null };
  #worst = { state: null, rows: {} };
  #timer;

  constructor(view) {
    this.view = view;
    let asked;
    const query = () => (asked = this.#shown).query;
    this.channel = new Channel("check", query, (answer, sent) => {
      this.#worst = { ...answer, state: asked.state, example: sent.example };
      view.paint();
    });
  }

  /** The tolerance band, but only around the line that it was found for. */
  get band() {
    return this.#worst.state === this.#shown.state ? (this.#worst.band ?? []) : [];
  }

  follow(query, { revision, picture }) {
    const state = JSON.stringify([query.example, query.edits, query.mode, query.at, revision]);
    if (state === this.#shown.state) return;
    this.#shown = { query, state };
    clearTimeout(this.#timer);
    if (!picture?.requirements.length && !picture?.toleranced) return;
    this.#timer = setTimeout(() => this.channel.refresh(), REST_MS);
  }

  paint() {
    const { picture, example } = this.view.session;
    if (!picture) return;
    const { requirements, warnings } = picture;
    const { rows = {}, error } = this.#worst.example === example ? this.#worst : {};
    const stale = this.#worst.state !== this.#shown.state;
    const worst = (id) => (Object.hasOwn(rows, id) ? rows[id] : null);
    const panel = byId("requirements-panel");
    panel.hidden = !requirements.length;
    panel.classList.toggle("stale", stale);
    render(byId("checking"), stale ? "Worst cases are being updated…" : "Worst over modes, conditions and tolerances");
    render(byId("requirements"), table(requirements, worst), error && h("p", { class: "flag" }, error));
    const results = requirements.map(({ id }) => worst(id));
    render(
      byId("lamps"),
      requirements.length > 0 && verdictLamp(results, stale),
      warnings.length > 0 && warningLamp(warnings),
    );
  }
}

function table(requirements, worst) {
  const figures = (result, kind) => [
    h("td", { class: kind }, result?.value ?? ""),
    h("td", { class: `${kind} margin ${result ? (result.passed ? "good" : "bad") : ""}` }, result?.margin ?? ""),
  ];
  const row = ({ id, asks, text, here }) => {
    const result = worst(id);
    const where = h(
      "td",
      { colspan: 6, class: "words prose worst", title: result?.account },
      result?.where && `Worst: ${result.where}`,
    );
    const main = h(
      "tr",
      { key: id, "data-id": id },
      h("td", { class: "words" }, id),
      h("td", { class: "words prose", title: text || null }, asks),
      here ? figures(here, "here") : h("td", { colspan: 2, class: "quiet" }, "other mode"),
      figures(result, "worst"),
      h(
        "td",
        { class: "worst" },
        result && h("span", { class: result.passed ? "lamp good" : "lamp bad" }, result.passed ? "pass" : "fail"),
      ),
    );
    return [main, h("tr", { class: "remark" }, h("td"), where)];
  };
  const groups = [
    h("th", { colspan: 2, class: "bare" }),
    ...["Typical, here", "Worst case"].map((text) => h("th", { colspan: 2, class: "group" }, text)),
  ];
  const titles = ["Id", "Asks", "Value", "Margin", "Value", "Margin", ""].map((text, at) =>
    h("th", { class: at < 2 ? "words" : null }, text),
  );
  return h(
    "table",
    null,
    h("thead", null, h("tr", null, groups), h("tr", null, titles)),
    h("tbody", null, requirements.map(row)),
  );
}

function lamp(tone, text, panel) {
  const onclick = () => {
    byId(panel).scrollIntoView({ block: "nearest" });
    byId(panel).focus();
  };
  return h("button", { class: `lamp ${tone}`, onclick }, text);
}

function verdictLamp(results, stale) {
  const failing = results.filter((result) => result && !result.passed).length;
  if (results.includes(null)) return lamp("stale", stale ? "Checking…" : "Not checked", "requirements-panel");
  const text = failing ? `${failing} of ${results.length} fail` : `${results.length} of ${results.length} pass`;
  return lamp(stale ? "stale" : failing ? "bad" : "good", text, "requirements-panel");
}

function warningLamp(warnings) {
  return lamp("warn", `${warnings.length} warning${warnings.length > 1 ? "s" : ""}`, "warnings-panel");
}
