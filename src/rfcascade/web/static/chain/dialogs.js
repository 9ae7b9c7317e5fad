// The two dialogs: the pending changes with their save, and a new stage.

import { ask, complain, download } from "../api.js";
import { byId, choices, h, render, toast } from "../dom.js";

const DIFF_STYLES = { "+": "added", "-": "taken", "@": "hunk" };

function say(id, message) {
  byId(id).hidden = !message;
  byId(id).textContent = message ?? "";
}

export class SaveDialog {
  /** The query whose changes are on show, with the revision of the file that they were shown against. */
  #shown = null;
  saving = false;

  constructor(view) {
    this.view = view;
    this.dialog = byId("save-dialog");
    byId("save-cancel").onclick = () => this.dialog.close();
    byId("save-confirm").onclick = () => (view.session.frame.writable ? this.#save() : this.#download());
  }

  async open(refusal) {
    // Leaving a field sends what was typed in it.
    if (this.view.knobs.isTyping()) byId("save").focus();
    await this.view.channel.settled();
    const query = this.view.session.query();
    const pending = await ask("pending", query).catch(complain);
    if (!pending) return;
    const { writable } = this.view.session.frame;
    this.#shown = { ...query, revision: pending.revision };
    say(
      "save-error",
      pending.broken ? "The file on disk has errors. Mend them first, or download this chain." : refusal,
    );
    render(byId("save-body"), body(pending, writable));
    byId("save-confirm").textContent = writable ? "Save" : "Download";
    byId("save-confirm").disabled = writable && (pending.broken || !pending.diff.length);
    if (!this.dialog.open) this.dialog.showModal();
  }

  async #save() {
    const { session } = this.view;
    byId("save-confirm").disabled = true;
    this.saving = true;
    try {
      const { revision, kept } = await ask("save", this.#shown);
      session.savedAs = revision;
      this.view.change(() => session.startFrom(kept.map((at) => this.#shown.edits[at])));
      this.dialog.close();
      toast(`Saved ${this.view.start.file}`);
    } catch (error) {
      say("save-error", error.message);
      this.open(`${error.message}. Below are your changes against the file as it is now.`);
    } finally {
      this.saving = false;
    }
  }

  #download() {
    download("chain.yaml", this.#shown).then(() => this.dialog.close(), complain);
  }
}

function body({ changes, cautions, diff, named_files: namedFiles }, writable) {
  const row = ({ what, old, new: value, note, saved }) =>
    h(
      "tr",
      null,
      h("td", { class: "words", title: what }, what),
      h("td", { class: "words" }, [old, value].filter(Boolean).join(" → ")),
      h("td", { class: "words prose" }, !saved && h("span", { class: "lamp warn" }, "not saved"), " ", note),
    );
  const line = (text) => h("span", { class: DIFF_STYLES[text[0]] }, text);
  const beside = namedFiles.length ? ` The copy needs the files that it names: ${namedFiles.join(", ")}.` : "";
  return [
    cautions.map((text) => h("p", { class: "banner" }, text)),
    changes.length > 0 && h("table", null, h("tbody", null, changes.map(row))),
    diff.length
      ? h("pre", { class: "diff", tabindex: 0 }, diff.map(line))
      : h("p", null, "The file has nothing to change."),
    !writable && h("p", { class: "aside" }, `This chain is read-only: download a copy to keep it.${beside}`),
  ];
}

export class AddDialog {
  constructor(view, types) {
    this.view = view;
    this.dialog = byId("add-dialog");
    choices(
      byId("add-type"),
      types.map((type) => [type, type]),
      types[0],
    );
    byId("add-cancel").onclick = () => this.dialog.close();
    byId("add-form").onsubmit = (event) => {
      event.preventDefault();
      this.#add();
    };
  }

  open() {
    const { entries } = this.view.session.picture;
    choices(
      byId("add-after"),
      [["", "At the input"], ...entries.map((name) => [name, `After ${name}`])],
      entries.at(-1),
    );
    byId("add-name").value = "";
    this.#flag(null);
    this.dialog.showModal();
  }

  #flag(message) {
    say("add-error", message);
    byId("add-name").setAttribute("aria-invalid", Boolean(message));
  }

  #add() {
    const name = byId("add-name").value.trim();
    const edit = { do: "add", name, type: byId("add-type").value, after: byId("add-after").value || null };
    this.view.attempt(edit, (message) => {
      this.#flag(message);
      if (message) return;
      this.dialog.close();
      requestAnimationFrame(() => this.view.rack.reveal(name));
    });
  }
}
