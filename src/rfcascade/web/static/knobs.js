// A slider with its number field. The server says what they show, and reads what is typed.

import { h } from "./dom.js";

const LOG_STEP = 0.05;
/** Key presses closer together than this make one step of undo. */
const GESTURE_MS = 800;

const elementId = (part, id) => `${part}-${encodeURIComponent(id)}`;

/** What the user is doing to a view's controls, which an answer from the server must not disturb. */
export class Knobs {
  /** Text that is being typed, or that was refused, by control. */
  #typed = new Map();
  #flags = new Map();
  #held = null;
  /** The control that was last typed in or moved. */
  #touched = null;
  #gesture = { id: null, at: 0 };

  /** `outdated()` says whether the controls' values are older than the user's last move. */
  constructor(repaint, outdated) {
    Object.assign(this, { repaint, outdated });
    const release = () => {
      if (!this.#held) return;
      this.#held = null;
      this.#gesture = { id: null, at: 0 };
      repaint();
    };
    addEventListener("pointerup", release);
    addEventListener("pointercancel", release);
  }

  flag(id, message, value) {
    this.#flags.set(id, { message, value });
    if (typeof value === "string") this.#typed.set(id, value);
  }

  /** What the user is doing to these controls, as data for a stamp. One in use never has the same stamp twice. */
  stateOf(ids) {
    return ids.map((id) => [this.#typed.get(id), this.#flags.get(id), id === this.#touched && performance.now()]);
  }

  /** The control whose slider the pointer is holding, if any. */
  get heldId() {
    return this.#held?.id;
  }

  isTyping() {
    return [...this.#typed.keys()].some((id) => !this.#flags.has(id));
  }

  /** Forget what was typed and flagged, at one control or at all. */
  clear(id) {
    for (const map of [this.#typed, this.#flags]) {
      if (id === undefined) map.clear();
      else map.delete(id);
    }
  }

  /** `set(value, gesture)` takes a number from the slider or text from the field; `revert` is optional. */
  draw(id, name, control, { set, revert }) {
    const flag = this.#flags.get(id)?.message;
    const states = [
      control.was && "changed",
      control.value === null && "unset",
      control.locked && "locked",
      flag && "flagged",
    ];
    const remarks = [control.locked, control.note, control.was && `In the file: ${control.was}`];
    const knob = h(
      "div",
      {
        class: ["knob", ...states].filter(Boolean).join(" "),
        key: id,
        title: remarks.filter(Boolean).join("\n") || null,
      },
      h(
        "div",
        { class: "face" },
        h("label", { for: elementId("field", id) }, control.label),
        h(
          "span",
          { class: "box" },
          this.#field(id, name, control, set, flag),
          h("span", { class: "unit" }, control.unit),
        ),
      ),
      this.#slider(id, name, control, set),
      h(
        "div",
        { class: "foot" },
        control.tag && h("span", { class: "tag" }, control.tag),
        this.#revert(id, name, control, revert),
      ),
    );
    // Always there, so that a flag does not displace the field that the focus has moved on to.
    return [
      knob,
      h("p", { class: "flag", role: "alert", id: elementId("flag", id) }, flag && `${control.label}: ${flag}`),
    ];
  }

  #revert(id, name, control, revert) {
    if (!control.was || !revert) return null;
    const onclick = (event) => {
      event.currentTarget.closest(".knob").querySelector("[type=range]").focus();
      this.clear(id);
      revert();
    };
    const label = `Put ${name} back to ${control.was}`;
    return h("button", { class: "was", "aria-label": label, onclick }, `↺ ${control.was}`);
  }

  #field(id, name, control, set, flag) {
    const commit = (field) => {
      if (!this.#typed.has(id)) return;
      this.clear(id);
      set(field.value);
    };
    const onkeydown = (event) => {
      const slider = event.target.closest(".knob").querySelector("[type=range]");
      if (event.key === "Enter") commit(event.target);
      else if (event.key === "Escape") {
        this.clear(id);
        this.repaint();
      } else if (event.key === "ArrowUp" || event.key === "ArrowDown") {
        event.preventDefault();
        slider.stepUp(event.key === "ArrowUp" ? 1 : -1);
        slider.dispatchEvent(new Event("input"));
      }
    };
    return h("input", {
      type: "text",
      id: elementId("field", id),
      "aria-label": control.unit ? `${name}, ${control.unit}` : name,
      "aria-invalid": flag ? "true" : null,
      "aria-describedby": flag ? elementId("flag", id) : null,
      autocomplete: "off",
      spellcheck: "false",
      maxlength: 200,
      placeholder: control.placeholder,
      readonly: Boolean(control.locked),
      value: this.#typed.get(id) ?? control.text,
      onfocus: (event) => event.target.select(),
      oninput: (event) => this.#typed.set((this.#touched = id), event.target.value),
      onblur: (event) => event.target.value !== this.#flags.get(id)?.value && commit(event.target),
      onkeydown: control.locked ? null : onkeydown,
    });
  }

  #slider(id, name, control, set) {
    const [low, high, step] = this.#held?.id === id ? this.#held.travel : control.travel;
    const place = (value) => (step ? value : Math.log10(value));
    const position = place(control.value ?? control.rest ?? low);
    const inUse = this.#held?.id === id || (this.#gesture.id === id && this.outdated());
    const oninput = (event) => {
      const at = event.target.valueAsNumber;
      this.clear(id);
      this.#touched = id;
      set(step ? at : Number((10 ** at).toPrecision(2)), this.#continued(id));
    };
    return h("input", {
      type: "range",
      "aria-label": `${name} slider`,
      "aria-valuetext": control.text ? `${control.text} ${control.unit}`.trim() : control.placeholder,
      min: place(low),
      max: place(high),
      step: step || LOG_STEP,
      value: inUse ? undefined : position,
      disabled: Boolean(control.locked),
      onpointerdown: () => (this.#held = { id, travel: control.travel }),
      oninput,
    });
  }

  /** The same object for as long as one drag, or one run of key presses, lasts. */
  #continued(id) {
    const now = performance.now();
    if (this.#gesture.id !== id || (!this.#held && now - this.#gesture.at > GESTURE_MS)) this.#gesture = { id };
    this.#gesture.at = now;
    return this.#gesture;
  }
}
