// The controls of the input and of each stage, and the buttons that move and remove stages.

import { byId, h, render, unlessSame } from "../dom.js";

const TAGS = { mode: "mode", library: "library", splice: "spliced" };
/** A table's value, a Touchstone gain and a passive's NF follow these settings. */
const MOVING_STAGES = ["input.frequency", "ambient"];

const idOf = (stage, key) => JSON.stringify([stage, key]);

/** A few words on how a value is written, and where. */
function tagOf({ value, spread, frequency_hz: tableAt, home, locked }) {
  return value !== null && !locked && [spread, tableAt && "table", TAGS[home]].filter(Boolean).join(" · ");
}

export class Rack {
  /** Why the last move or removal was refused: the stage, and the message. */
  #refusal = null;
  /** The button to focus once a move is painted: its stage, and its action. */
  #focus = null;

  constructor(view) {
    this.view = view;
  }

  clear() {
    this.#refusal = null;
  }

  /** The name of the stage whose slider is being held; "" for a setting that moves no stage's controls; or null. */
  holding() {
    const id = this.view.knobs.heldId;
    if (!id) return null;
    const [stage, key] = JSON.parse(id);
    return stage ?? (MOVING_STAGES.includes(key) ? null : "");
  }

  paint(picture) {
    const { settings, stages, fixed } = picture;
    render(
      byId("settings"),
      settings.map((control) => this.#knob(null, control)),
    );
    render(
      byId("stages"),
      stages.map((stage, index) => this.#stage(stage, stages[index - 1], picture)),
    );
    render(byId("fixed"), fixed && h("span", { title: fixed }, "Wired with ‘from’: add and reorder in the file"));
    byId("add").hidden = Boolean(fixed);
    if (this.#focus && !this.view.channel.outdated) {
      const [name, action] = this.#focus;
      this.#focus = null;
      const buttons = [...(this.#row(name)?.querySelectorAll("[data-action]:enabled") ?? [])];
      (buttons.find((button) => button.dataset.action === action) ?? buttons[0] ?? byId("add")).focus();
    }
  }

  /** Bring a stage's controls into view, ready for the keyboard. */
  reveal(name) {
    const row = this.#row(name);
    row?.scrollIntoView({ block: "nearest" });
    row?.querySelector("[type=range]:enabled")?.focus();
  }

  #row(entry) {
    return [...byId("stages").children].find(({ dataset }) => dataset.stage === entry || dataset.entry === entry);
  }

  #stage(stage, above, picture) {
    const { name, entry } = stage;
    const leads = above?.entry !== entry;
    const dominant = picture.shares.filter((share) => share.dominant === name);
    const refusal = leads && this.#refusal?.[0] === entry && this.#refusal[1];
    const at = picture.entries.indexOf(entry);
    const { knobs, session } = this.view;
    const shows = [
      stage,
      dominant.map(({ kind }) => kind),
      refusal,
      picture.fixed,
      at,
      picture.entries.slice(Math.max(at - 2, 0), at + 2),
    ];
    const doing = [
      knobs.stateOf(stage.controls.map((each) => idOf(name, each?.key))),
      session.edits.filter((edit) => edit.stage === name),
    ];
    const attributes = {
      key: name,
      "data-stage": name,
      "data-entry": entry,
      class: Object.hasOwn(picture.readouts, name) ? null : "off-path",
    };
    return unlessSame("li", attributes, JSON.stringify([shows, doing, session.mode]), () => [
      h(
        "header",
        null,
        h("h3", { title: name }, name),
        h("span", { class: "aside" }, [stage.type, stage.part].filter(Boolean).join(" · ")),
        h(
          "span",
          { class: "marks" },
          dominant.map(({ kind, of }) => h("span", { class: `mark ${kind}` }, `sets ${of}`)),
        ),
        !picture.fixed && leads && this.#buttons(entry, picture.entries),
      ),
      h(
        "div",
        { class: "knobs" },
        stage.controls.map((control) => (control ? this.#knob(name, control) : h("div"))),
      ),
      refusal && h("p", { class: "flag", role: "alert" }, refusal),
    ]);
  }

  #buttons(name, entries) {
    const at = entries.indexOf(name);
    const button = (action, sign, label, edit, disabled) => {
      const onclick = () => {
        this.#refusal = null;
        this.view.attempt(edit, (message) => {
          this.#refusal = message ? [name, message] : null;
          this.#focus = [name, action];
        });
      };
      return h(
        "button",
        { class: "icon", "data-action": action, "aria-label": label, title: label, disabled, onclick },
        sign,
      );
    };
    const move = (after) => ({ do: "move", name, after: after ?? null });
    return [
      button("earlier", "↑", `Move ${name} earlier`, move(entries[at - 2]), at === 0),
      button("later", "↓", `Move ${name} later`, move(entries[at + 1]), at === entries.length - 1),
      button("remove", "✕", `Remove ${name}`, { do: "remove", name }, entries.length === 1),
    ];
  }

  #knob(stage, control) {
    const { view } = this;
    const { key } = control;
    const id = idOf(stage, key);
    const set = (value, gesture) => {
      const { mode, onlyMode } = view.session;
      const edit = {
        do: "set",
        stage,
        key,
        value,
        mode,
        only_mode: onlyMode,
        frequency_hz: control.frequency_hz ?? null,
      };
      view.attempt(edit, (message) => message && view.knobs.flag(id, message, value), gesture);
    };
    // A value that this mode sets leaves the other modes' edits alone.
    const isOwn = (edit) =>
      edit.stage === stage && edit.key === key && (control.home !== "mode" || edit.mode === view.session.mode);
    const revert = () => view.change((session) => session.replace(session.edits.filter((edit) => !isOwn(edit))));
    const name = stage === null ? control.label : `${stage} ${control.label}`;
    const tag = control.home === "splice" && control.was ? "not saved" : tagOf(control);
    return view.knobs.draw(id, name, { ...control, tag }, { set, revert: view.session.edits.some(isOwn) && revert });
  }
}
