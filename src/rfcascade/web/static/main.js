// The top bar: which view and which chain are shown, and the theme.

import { ask, complain } from "./api.js";
import { BenchView } from "./bench/view.js";
import { ChainView } from "./chain/view.js";
import { byId, h, render } from "./dom.js";

const OWN_FILE = ":file";

function switchTheme() {
  const root = document.documentElement;
  const isDark = root.dataset.theme
    ? root.dataset.theme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = isDark ? "light" : "dark";
}

function begin(start) {
  const views = { chain: new ChainView(start), bench: new BenchView() };
  const picker = byId("document");

  function show(name) {
    for (const element of document.querySelectorAll("[data-view]")) element.hidden = element.dataset.view !== name;
    for (const each in views) byId(`show-${each}`).setAttribute("aria-pressed", each === name);
    if (name === "bench") return views.bench.open();
    picker.value ||= start.examples.includes("superhet") ? "superhet" : start.examples[0];
    return views.chain.open(picker.value === OWN_FILE ? null : picker.value);
  }

  render(
    picker,
    start.file ? h("option", { value: OWN_FILE }, start.file) : h("option", { hidden: true }, "Open an example…"),
    h(
      "optgroup",
      { label: "Examples" },
      start.examples.map((name) => h("option", { value: name }, name)),
    ),
  );
  picker.options[0].value = start.file ? OWN_FILE : "";
  picker.selectedIndex = 0;
  picker.onchange = () => show("chain");
  for (const name in views) byId(`show-${name}`).onclick = () => show(name);
  show(start.file ? "chain" : "bench");
}

byId("theme").onclick = switchTheme;
ask("start").then(begin, complain);
