// One chain's edits, with undo and redo. The server lays them over the file; this only keeps the list.

export class Session {
  edits = [];
  onlyMode = false;
  /** The last answer, and the last picture, which may be older. */
  frame = null;
  picture = null;
  /** The revision that the last save made, which is no change from outside. */
  savedAs = null;

  #past = [];
  #future = [];
  #gesture = null;
  /** The last edit of this gesture that the server took, to stay at if a later one is refused. */
  #lastGood = null;
  /** For each edit that the server has not answered yet: its gesture, and what to call with the answer. */
  #waiting = new Map();

  constructor(example, mode, at) {
    Object.assign(this, { example, mode, at });
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  query() {
    const { example, edits, mode, at } = this;
    return { example, edits, mode, at, trying: this.#waiting.has(edits.at(-1)) };
  }

  /** Add an edit, in place of the last if both are of one gesture. `answered` gets a refusal's message, or nothing. */
  attempt(edit, answered, gesture = null) {
    if (gesture && gesture === this.#gesture) this.edits = [...this.#past.at(-1), edit];
    else this.replace([...this.edits, edit]);
    this.#gesture = gesture;
    this.#waiting.set(edit, { gesture, answered });
  }

  /** One step of undo. */
  replace(edits) {
    this.#past.push(this.edits);
    this.#future = [];
    this.#land(edits);
  }

  undo() {
    this.#step(this.#past, this.#future);
  }

  redo() {
    this.#step(this.#future, this.#past);
  }

  /** After a save, the file holds all but these. */
  startFrom(edits) {
    this.#past = [];
    this.#future = [];
    this.#land(edits);
  }

  /** Take in the answer to `sent`. Returns the messages of older edits that no longer fit the file, and are dropped. */
  settle(sent, refused) {
    const reasons = new Map(refused.map(({ edit, message }) => [sent[edit], message]));
    const dropped = [...reasons].filter(([edit]) => !this.#waiting.has(edit) && this.edits.includes(edit));
    for (const edit of sent) {
      const waiting = this.#waiting.get(edit);
      const ofGesture = waiting?.gesture && waiting.gesture === this.#gesture;
      if (reasons.has(edit)) this.#drop(edit, ofGesture ? this.#lastGood : null);
      else if (ofGesture) this.#lastGood = edit;
      this.#waiting.delete(edit);
      waiting?.answered(reasons.get(edit));
    }
    for (const edit of this.#waiting.keys()) if (!this.edits.includes(edit)) this.#waiting.delete(edit);
    return dropped.map(([, message]) => message);
  }

  #drop(edit, standIn) {
    const without = (edits) => edits.flatMap((each) => (each === edit ? (standIn ?? []) : each));
    const wasCurrent = this.edits.includes(edit);
    this.edits = without(this.edits);
    this.#past = this.#past.map(without);
    const before = this.#past.at(-1);
    if (wasCurrent && before?.length === this.edits.length && before.every((each, at) => each === this.edits[at])) {
      this.#land(this.#past.pop());
    }
  }

  #step(from, to) {
    if (!from.length) return;
    to.push(this.edits);
    this.#land(from.pop());
  }

  #land(edits) {
    this.edits = edits;
    this.#gesture = this.#lastGood = null;
  }
}
