// Comforts only: every page works without this file. All markup comes from the server, already escaped.
"use strict";

const RETRY_MILLISECONDS = 2000;
const ROWS_MILLISECONDS = 1500;
const TYPING_MILLISECONDS = 150;

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

/** A part of a page. Null when the whole page is out of date: the key is gone, or the thing was deleted. */
async function fetchPart(url) {
  const reply = await fetch(url);
  if (reply.status === 401 || reply.status === 404) return null;
  if (!reply.ok) throw new Error(reply.statusText);
  return new DOMParser().parseFromString(await reply.text(), "text/html");
}

/** Brings each [data-swap] element up to date. Buttons outside them keep their focus, and plots their zoom. */
function swapIn(part, selector = "[data-swap]") {
  for (const fresh of all(selector, part)) {
    const shown = document.getElementById(fresh.id);
    const [plot, freshPlot] = [shown, fresh].map((element) => element.querySelector("[data-plot]"));
    if (plot && freshPlot) plot.dataset.plot = freshPlot.dataset.plot;
    else if (shown.innerHTML !== fresh.innerHTML) shown.replaceChildren(...fresh.childNodes);
  }
  document.dispatchEvent(new Event("swapped"));
}

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The server holds each request for a moment, so this loop needs no pause of its own. */
async function follow(url) {
  const warning = document.getElementById("offline");
  for (;;) {
    while (document.hidden) await pause(RETRY_MILLISECONDS / 4);
    try {
      const part = await fetchPart(url);
      if (!part?.querySelector("[data-live]")) break;
      swapIn(part);
      warning.hidden = true;
    } catch {
      warning.hidden = false;
      await pause(RETRY_MILLISECONDS);
    }
  }
  // A form on its way, such as Cancel, leads to a fresh page by itself.
  if (!document.querySelector("form[aria-busy]")) location.reload();
}

/** Keeps the rows of queued and running jobs up to date. They stay in place, whatever the filters. */
async function followRows(list) {
  const warning = document.getElementById("offline");
  for (;;) {
    await pause(ROWS_MILLISECONDS);
    const rows = all("[data-unended]", list);
    if (document.hidden || !rows.length) continue;
    const part = await fetchPart(`/jobs/rows?${new URLSearchParams(rows.map((row) => ["job", row.id]))}`).catch(() => undefined);
    if (part === null) return location.reload();
    warning.hidden = Boolean(part);
    for (const row of part ? rows : []) {
      const fresh = part.getElementById(row.id);
      if (!fresh) row.remove();
      else {
        row.toggleAttribute("data-unended", "unended" in fresh.dataset);
        [...fresh.cells].forEach((cell, at) => cell.isEqualNode(row.cells[at]) || row.cells[at].replaceWith(cell));
      }
    }
  }
}

let latestPart = 0;

/** Searches, pages or turns to another grid in place, so that forms keep what they hold. The address follows. */
async function showPart(url, address, selector) {
  const turn = ++latestPart;
  const part = await fetchPart(url).catch(() => null);
  if (turn !== latestPart) return;
  if (!part) return location.assign(address);
  const link = document.activeElement.closest("[data-part]");
  swapIn(part, selector);
  history.replaceState(history.state, "", address);
  if (link) (document.getElementById(link.id) ?? document.querySelector("#rows [data-part]"))?.focus();
}

/** This page's address, with these parameters in place of its own. A blank one is left out. */
function addressWith(parameters, hash) {
  const address = Object.assign(new URL(location), { hash });
  for (const [name, value] of parameters) {
    if (value) address.searchParams.set(name, value);
    else address.searchParams.delete(name);
  }
  return address;
}

function searchAsTyped(form) {
  let timer;
  const search = (event) => {
    event.preventDefault();
    clearTimeout(timer);
    const query = new URLSearchParams(new FormData(form));
    const outdated = ["page", "cursor", ...all("[name]", form).map((field) => field.name)].map((name) => [name, ""]);
    const address = addressWith([...outdated, ...query], new URL(form.action).hash);
    timer = setTimeout(showPart, TYPING_MILLISECONDS, `${form.dataset.search}?${query}`, address);
  };
  form.addEventListener("input", search);
  form.addEventListener("submit", search);
}

/** The list in the Run again form holds the pins. The table's boxes add to it, and mirror it. */
function keepPins(list) {
  const listed = (box) => all("input", list).find((pin) => pin.value === box.value);
  const mirror = () => all("#rows [name=pin]").forEach((box) => (box.checked = Boolean(listed(box)?.checked)));
  document.getElementById("rows")?.addEventListener("change", ({ target: box }) => {
    listed(box)?.closest("label").remove();
    if (!box.checked) return;
    const [variable, value] = box.closest("tr").cells;
    const label = document.createElement("label");
    const pin = Object.assign(document.createElement("input"), { type: "checkbox", name: "pin", value: box.value, checked: true });
    label.append(pin, `${variable.textContent} = ${value.textContent}`);
    list.append(label);
  });
  list.addEventListener("change", mirror);
  document.addEventListener("swapped", mirror);
  mirror();
}

/** A finger cannot hover, so a tap says what a block is, and picks out the others of its job. */
function showTips(picture) {
  picture.addEventListener("click", ({ target }) => {
    const tapped = target.closest(".block:not(.tapped)");
    picture.querySelector(".tip").textContent = tapped?.querySelector("title").textContent ?? "";
    for (const block of all(".block", picture)) {
      block.classList.toggle("tapped", block === tapped);
      block.classList.toggle("akin", block.dataset.job === tapped?.dataset.job);
    }
  });
}

/** A <select data-shows="x"> shows those [data-for="x"] whose data-is is its value. */
function showChosen(select) {
  const show = () => all(`[data-for=${select.dataset.shows}]`).forEach((part) => (part.hidden = part.dataset.is !== select.value));
  select.addEventListener("change", show);
  addEventListener("pageshow", show);
}

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[data-part]");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const query = new URLSearchParams(link.search);
  const address = addressWith(query, link.hash);
  if (!("scrolls" in link.dataset)) return showPart(link.dataset.part, address);
  // Such a link is a search of the assignment, and leads to the reasons or the rows that it finds.
  await showPart(link.dataset.part, address, "#rows, #left-out");
  document.querySelector("#assignment [name=q]").value = query.get("q");
  document.querySelector(link.hash).scrollIntoView();
});

// A second click must not queue the same work twice. If the first was broken off, the form soon works again.
for (const form of all("form[method=post]")) {
  const release = () => form.removeAttribute("aria-busy");
  form.addEventListener("submit", (event) => {
    if (form.hasAttribute("aria-busy")) return event.preventDefault();
    form.setAttribute("aria-busy", "true");
    setTimeout(release, 30_000);
  });
  addEventListener("pageshow", release);
}

for (const button of all("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}

all("[data-live]").forEach((part) => follow(part.dataset.live));
all(".picture").forEach(showTips);
all("#jobs").forEach(followRows);
all("[data-search]").forEach(searchAsTyped);
all("[data-shows]").forEach(showChosen);
all("#pins").forEach(keepPins);
