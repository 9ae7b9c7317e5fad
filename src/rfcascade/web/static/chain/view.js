// The chain view: it sends each edit to the server, and paints what comes back.

import { ask, Channel, complain, download, REST_MS } from "../api.js";
import { byId, choices, h, render, toast } from "../dom.js";
import { Knobs } from "../knobs.js";
import * as readings from "../readings.js";
import { AddDialog, SaveDialog } from "./dialogs.js";
import { Diagram } from "./diagram.js";
import { Rack } from "./rack.js";
import { Requirements } from "./requirements.js";
import { Session } from "./session.js";

const WATCH_MS = 400;

export class ChainView {
  session = null;
  #sessions = new Map();
  /** The ids of the long panels that are scrolled out of sight, which a drag leaves until the slider rests. */
  #unseen = new Set();
  #restTimer;

  constructor(start) {
    this.start = start;
    this.channel = new Channel(
      "frame",
      () => ({ ...this.session.query(), holding: this.rack.holding(), revision: this.session.picture?.revision }),
      (frame, sent) => this.#receive(frame, sent),
    );
    this.knobs = new Knobs(
      () => this.paint(),
      () => this.channel.outdated,
    );
    this.rack = new Rack(this);
    this.diagram = new Diagram(this);
    this.requirements = new Requirements(this);
    this.saveDialog = new SaveDialog(this);
    this.addDialog = new AddDialog(this, start.types);
    this.#wireTools();
    this.#watchScrolling();
    addEventListener("keydown", (event) => this.#shortcut(event));
    addEventListener("beforeunload", (event) => {
      if ([...this.#sessions.values()].some(({ frame }) => frame?.unsaved && frame.writable)) event.preventDefault();
    });
    this.#watch();
  }

  /** Show an example, or with null the command's own chain. Each keeps its edits while another is shown. */
  open(example) {
    if (!this.#sessions.has(example)) {
      const { mode, at } = example === null ? this.start : { mode: "default", at: null };
      this.#sessions.set(example, new Session(example, mode, at));
    }
    this.change(() => (this.session = this.#sessions.get(example)));
  }

  /** Do something to the session as a whole, which makes all flags out of date. */
  change(action) {
    action(this.session);
    this.knobs.clear();
    this.rack.clear();
    this.#refresh();
  }

  attempt(edit, answered, gesture) {
    this.session.attempt(edit, answered, gesture);
    this.#refresh();
  }

  #refresh() {
    byId("chain").setAttribute("aria-busy", "true");
    this.channel.refresh();
  }

  #wireTools() {
    byId("mode").onchange = ({ target }) => this.change((session) => (session.mode = target.value));
    byId("at").onchange = ({ target }) => this.change((session) => (session.at = target.value || null));
    byId("only-mode").onchange = ({ target }) => (this.session.onlyMode = target.checked);
    byId("undo").onclick = () => this.change((session) => session.undo());
    byId("redo").onclick = () => this.change((session) => session.redo());
    byId("reset").onclick = () => this.change((session) => session.replace([]));
    byId("save").onclick = () => this.saveDialog.open();
    byId("add").onclick = () => this.addDialog.open();
    const menu = document.querySelector(".menu");
    const close = () => {
      menu.open = false;
      menu.querySelector("summary").focus();
    };
    addEventListener("pointerdown", ({ target }) => menu.contains(target) || (menu.open = false));
    menu.addEventListener("keydown", ({ key }) => key === "Escape" && close());
    for (const button of menu.querySelectorAll("button")) {
      button.onclick = () => {
        close();
        toast("Preparing the download…");
        download(button.dataset.download, this.session.query()).then((name) => toast(`Downloaded ${name}`), complain);
      };
    }
  }

  #watchScrolling() {
    const observer = new IntersectionObserver((changes) => {
      for (const { target, isIntersecting } of changes) this.#unseen[isIntersecting ? "delete" : "add"](target.id);
    });
    for (const id of ["cascade", "details"]) observer.observe(byId(id));
  }

  #shortcut(event) {
    if (!(event.ctrlKey || event.metaKey) || byId("chain").hidden || document.querySelector("dialog[open]")) return;
    const id = { s: "save", y: "redo", z: event.shiftKey ? "redo" : "undo" }[event.key.toLowerCase()];
    // Text that is still being typed has its own undo.
    if (!id || (id !== "save" && this.knobs.isTyping())) return;
    event.preventDefault();
    if (!this.knobs.heldId) byId(id).click();
  }

  async #watch() {
    const { session } = this;
    if (session?.frame) {
      const now = await ask("watch", { example: session.example }).catch(() => null);
      const isDue = now && (now.revision !== session.frame.revision || this.channel.stuck);
      // Our own save changes the file too, and its edits must not be laid over it a second time.
      if (isDue && session === this.session && !this.saveDialog.saving) this.#refresh();
    }
    setTimeout(() => this.#watch(), WATCH_MS);
  }

  #receive(frame, sent) {
    const session = this.#sessions.get(sent.example);
    const dropped = session.settle(sent.edits, frame.refused);
    if (frame.revision !== (session.frame ?? frame).revision && frame.revision !== session.savedAs && !frame.broken) {
      toast(`The file changed on disk.${frame.changes.length ? " Your pending changes are laid over it." : ""}`);
    }
    if (dropped.length) toast(`A pending change no longer fits the file, and is dropped: ${dropped.join("; ")}`, "bad");
    if (frame.refused.length) {
      if (session.frame) session.frame.revision = frame.revision;
      this.#refresh();
      return;
    }
    if (session.mode === sent.mode) session.mode = frame.mode;
    if (session.at === sent.at) session.at = frame.at;
    const picture = frame.picture?.partial ? completed(frame.picture, session.picture) : frame.picture;
    Object.assign(session, { frame, picture: picture ?? session.picture });
    if (session !== this.session) return;
    this.requirements.follow(sent, frame);
    this.paint();
  }

  paint() {
    const { frame, picture } = this.session ?? {};
    if (!frame) return;
    // A picture that came during a drag has older controls and readouts for the other stages.
    if (frame.picture?.partial && !this.knobs.heldId && !this.channel.outdated) this.#refresh();
    this.#paintTools(frame, picture);
    this.#paintProblems(frame);
    if (picture) this.#paintPicture(picture);
    byId("chain").setAttribute("aria-busy", this.channel.outdated);
  }

  #paintTools(frame, picture) {
    const { session } = this;
    const names = picture?.stages.map(({ name }) => name) ?? [];
    const outputs = [...new Set([...names, session.at ?? []].flat())].map((name) => [name, name]);
    choices(
      byId("mode"),
      frame.modes.map((mode) => [mode, mode]),
      session.mode,
    );
    choices(byId("at"), [["", "Last stage"], ...outputs], session.at ?? "");
    enable("mode", frame.modes.length > 1);
    enable("undo", session.canUndo);
    enable("redo", session.canRedo);
    enable("reset", session.edits.length > 0);
    render(
      byId("save"),
      frame.writable ? "Save…" : "Changes…",
      frame.changes.length > 0 && h("span", { class: "count" }, frame.changes.length),
    );
    byId("only-mode-label").hidden = frame.mode === "default";
    byId("only-mode").checked = session.onlyMode;
  }

  #paintProblems({ problems, broken, picture }) {
    const lead = broken
      ? "The file on disk has errors. This is its last good picture, and nothing is saved until they are mended."
      : "The chain cannot be analysed in this mode. The picture below is an earlier one.";
    byId("problems").hidden = !problems.length;
    byId("chain").classList.toggle("stalled", !picture);
    render(
      byId("problems"),
      problems.length > 0 && [
        h("strong", null, lead),
        h(
          "ul",
          null,
          problems.map((text) => h("li", null, text)),
        ),
      ],
    );
  }

  #paintPicture(picture) {
    const title = `${this.session.frame.unsaved ? "• " : ""}${picture.name} · rfcascade`;
    if (document.title !== title) document.title = title;
    render(byId("figures"), picture.figures.map(readings.tile));
    this.rack.paint(picture);
    this.diagram.paint();
    this.requirements.paint();
    render(byId("warnings"), readings.warnings(picture.warnings));
    byId("warnings-panel").hidden = !picture.warnings.length;
    clearTimeout(this.#restTimer);
    paintTables(picture, this.knobs.heldId && this.#unseen);
    if (this.knobs.heldId) this.#restTimer = setTimeout(() => paintTables(picture), REST_MS);
  }
}

function paintTables({ table, details, conditions, notes }, skipped) {
  if (!skipped?.has("cascade")) render(byId("cascade"), readings.table(table));
  if (skipped?.has("details")) return;
  const captions = [conditions, ...notes].map((note) => h("p", { class: "caption" }, note));
  render(byId("details"), readings.details(details), captions);
}

function completed(partial, earlier) {
  const stages = earlier.stages.map((stage) => partial.stages.find(({ name }) => name === stage.name) ?? stage);
  const levels = { ...earlier.levels, ...partial.levels };
  return { ...earlier, ...partial, stages, levels, readouts: { ...earlier.readouts, ...partial.readouts } };
}

function enable(id, enabled) {
  byId(id).toggleAttribute("disabled", !enabled);
}
