// SPDX-License-Identifier: GPL-2.0-only
// Search and filters. Text from the results enters the page only as text nodes.
"use strict";

const PAGE = 50;
const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const wordsOf = (input) => input.value.toLowerCase().split(/\s+/).filter(Boolean);

// listing.py describes the data.
const listing = JSON.parse(byId("listing").textContent);
const form = byId("filters");
const SELECTS = ["board", "device", "suite", "level"];
const results = [];
let matches = [];

function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function readResults() {
  const { fields, values, cells } = listing;
  for (let at = 0; at < cells.length; at += fields.length) {
    const result = { at, suite: "" };
    for (let i = 0; i < fields.length; i++) result[fields[i]] = values[cells[at + i]];
    result.suite = result.contract.split(".", 1)[0];
    results.push(result);
  }
}

const filled = (result, field) => result[field].split(listing.hole).join(result.contract);

// Each distinct value is searched once, however many results have it.
let lowered;
function hasWord(word) {
  const { fields, values, cells } = listing;
  lowered ??= values.map((value) => [value].flat(3).join("\n").toLowerCase());
  const hits = lowered.map((value) => value.includes(word));
  const searched = ["board", "sentence", "expected", "findings", "evidence"].map((name) =>
    fields.indexOf(name));
  return (result) => searched.some((field) => hits[cells[result.at + field]]) ||
    (result.loweredName ??= filled(result, "name").toLowerCase()).includes(word);
}

function badge(name) {
  const { sign, label, tone } = listing.standings[name];
  const mark = make("span", "", sign);
  mark.setAttribute("aria-hidden", "true");
  return make("span", `badge ${tone}`, mark, ` ${label}`);
}

function addCopyButton(command) {
  const button = make("button", "copy", "Copy");
  button.addEventListener("click", () => {
    getSelection().selectAllChildren(command);
    // Where the clipboard is refused, the command is at least selected.
    navigator.clipboard?.writeText(command.textContent).then(() => {
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = "Copy"), 1500);
    }, () => {});
  });
  command.after(button);
}

function specLink(address) {
  if (!listing.links.includes(address)) return address;
  return Object.assign(make("a", "", address), { href: address });
}

function evidence(result) {
  const list = make("dl", "evidence");
  const add = (label, className, ...content) =>
    list.append(make("div", "", make("dt", "", label), make("dd", className, ...content)));

  add("Contract", "", `${result.sentence} (${result.level})`);
  if (result.expected) add("Listed as", "", result.expected);
  for (const [label, lines] of result.evidence)
    add(label, "lines", ...lines.map((line) => make("samp", "", line)));
  if (result.rerun) add("Rerun", "", make("code", "command", filled(result, "rerun")));
  if (result.spec) add("Spec", "", specLink(result.spec));
  list.querySelectorAll(".command").forEach(addCopyButton);
  return [...result.findings.map((finding) => make("p", "finding", finding)), list];
}

function row(result) {
  const name = (result.board && `${result.board}: `) + filled(result, "name");
  const details = make("details", `result ${listing.standings[result.standing].tone}`,
    make("summary", "", badge(result.standing), make("span", "",
      make("span", "name", name), make("span", "brief", result.findings[0] ?? result.sentence))));
  details.addEventListener("toggle", () => details.append(make("div", "", ...evidence(result))),
    { once: true });
  return details;
}

function showMore() {
  const rows = byId("rows");
  const added = matches.slice(rows.childElementCount, rows.childElementCount + PAGE).map(row);
  const count = (list) => list.length.toLocaleString("en");
  rows.append(...added);
  byId("more").hidden = rows.childElementCount === matches.length;
  byId("found").textContent = `${count(matches)} of ${count(results)} results` +
    (byId("more").hidden ? "" : `, of which the first ${count(rows.children)} are shown`);
  return added;
}

function applyFilters() {
  const tests = wordsOf(form.elements.words).map(hasWord);
  for (const name of SELECTS) {
    const chosen = form.elements[name].value;
    if (chosen) tests.unshift((result) => result[name] === chosen);
  }
  const found = results.filter((result) => tests.every((test) => test(result)));
  const counts = {};
  for (const { standing } of found) counts[standing] = (counts[standing] ?? 0) + 1;
  for (const label of all("[data-count]"))
    label.textContent = (counts[label.dataset.count] ?? 0).toLocaleString("en");

  const standings = all("[name=standing]:checked").map((box) => box.value);
  matches = standings.length ? found.filter((each) => standings.includes(each.standing)) : found;
  byId("rows").replaceChildren();
  showMore();
}

// Takes the data-* of a link elsewhere in the page.
function setFilters({ contract = "", device = "", board = "", standing = "" }) {
  form.reset();
  form.elements.words.value = contract;
  form.elements.device.value = device;
  form.elements.board.value = board;
  for (const box of all("[name=standing]")) box.checked = box.value === standing;
  applyFilters();
}

function startSearch() {
  readResults();
  for (const name of SELECTS)
    for (const value of [...new Set(results.map((result) => result[name]))].sort())
      if (value) form.elements[name].add(new Option(value, value));
  form.addEventListener("input", applyFilters);
  form.addEventListener("change", (event) => event.target.matches("select") && applyFilters());
  form.addEventListener("submit", (event) => event.preventDefault());
  byId("clear").addEventListener("click", () => setFilters({}));
  byId("more").addEventListener("click", () => showMore()[0].firstChild.focus());
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.ctrlKey || event.metaKey ||
        event.target.matches("select, [type=search]")) return;
    event.preventDefault();
    form.elements.words.focus();
  });
  applyFilters();
}

function startModeFilter() {
  const search = byId("mode-search"), troubles = byId("mode-troubles");
  const modes = all(".modes tbody").map((body) => [body, body.dataset.mode.toLowerCase()]);
  const apply = () => {
    const words = wordsOf(search).map((word) => word.replace(/(\d)x(\d)/, "$1×$2"));
    for (const [body, name] of modes)
      body.hidden = (troubles.checked && !body.classList.contains("troubled")) ||
        !words.every((word) => name.includes(word));
  };
  search.addEventListener("input", apply);
  troubles.addEventListener("input", apply);
}

function followLinks() {
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (link && Object.keys(link.dataset).length) setFilters(link.dataset);
    const target = link && byId(link.hash.slice(1));
    if (target?.matches("details")) target.open = true;
  });
}

// The style sheet does this too, but only newer browsers know how.
function openForPrinting() {
  let opened = [];
  addEventListener("beforeprint", () => {
    opened = all("details.printed:not([open])");
    for (const details of opened) details.open = true;
  });
  addEventListener("afterprint", () => opened.forEach((details) => (details.open = false)));
}

all(".command").forEach(addCopyButton);
startSearch();
if (byId("modes")) startModeFilter();
followLinks();
openForPrinting();
for (const controls of all(".controls")) controls.hidden = false;
