// Requests to the server. This file's own address holds the token, and so do those made from it.

import { byId, toast } from "./dom.js";

/** A slider that has not moved for this long is at rest, and what its drag put off is done. */
export const REST_MS = 150;

async function post(route, query) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(query) };
  const response = await fetch(new URL(`api/${route}`, import.meta.url), request).catch(() => null);
  // A new server on the same port has a new token.
  const offline = !response || response.status === 403;
  byId("offline").hidden = !offline;
  if (offline) throw new Error("The server does not answer.");
  if (response.ok) return response;
  const isJson = response.headers.get("Content-Type") === "application/json";
  throw new Error(isJson ? (await response.json()).error : await response.text());
}

export async function ask(route, query = {}) {
  return (await post(route, query)).json();
}

export const complain = (error) => toast(error.message, "bad");

export async function download(route, query) {
  const response = await post(route, query);
  const link = document.createElement("a");
  link.download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  return link.download;
}

/**
 * Keeps one picture up to date. Only one request is under way at a time, and the next is made from the state as it is
 * then: answers cannot cross, and a fast drag never builds a queue.
 */
export class Channel {
  /** Whether the picture is older than the state. */
  outdated = false;
  #wanted = false;
  #running = null;

  constructor(route, query, receive) {
    Object.assign(this, { route, query, receive });
  }

  /** Whether the last request failed, and no other has been made since. */
  get stuck() {
    return this.outdated && !this.#running;
  }

  refresh() {
    this.outdated = this.#wanted = true;
    this.#running ??= this.#catchUp();
  }

  /** Wait until all that was asked for is answered. */
  async settled() {
    await this.#running;
  }

  async #catchUp() {
    try {
      while (this.#wanted) await this.#round();
    } finally {
      this.#running = null;
    }
  }

  async #round() {
    this.#wanted = false;
    const sent = this.query();
    const answer = await ask(this.route, sent).catch(complain);
    if (!answer) return;
    this.outdated = this.#wanted;
    this.receive(answer, sent);
  }
}
