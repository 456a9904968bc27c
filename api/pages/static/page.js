// Comforts only: every page works without this file. All markup comes from the server, already escaped.
"use strict";

const RETRY_MILLISECONDS = 2000;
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
function swapIn(part) {
  for (const fresh of all("[data-swap]", part)) {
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

let latestPart = 0;

/** Searches or pages the assignment, or turns to another grid, in place, so that ticked pins stay. */
async function showPart(url, wholePage) {
  const turn = ++latestPart;
  const part = await fetchPart(url).catch(() => null);
  if (turn !== latestPart) return;
  if (!part) return location.assign(wholePage);
  const link = document.activeElement.closest("[data-part]");
  swapIn(part);
  if (link) (document.getElementById(link.id) ?? document.querySelector("#rows [data-part]"))?.focus();
}

function searchAsTyped(form) {
  let timer;
  const search = (event) => {
    event.preventDefault();
    clearTimeout(timer);
    const query = `?${new URLSearchParams(new FormData(form))}`;
    timer = setTimeout(showPart, TYPING_MILLISECONDS, form.dataset.search + query, form.action.replace("#", `${query}#`));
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

/** A <select data-shows="x"> shows those [data-for="x"] whose data-is is its value. */
function showChosen(select) {
  const show = () => all(`[data-for=${select.dataset.shows}]`).forEach((part) => (part.hidden = part.dataset.is !== select.value));
  select.addEventListener("change", show);
  addEventListener("pageshow", show);
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-part]");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  showPart(link.dataset.part, link.href);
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
all("[data-search]").forEach(searchAsTyped);
all("[data-shows]").forEach(showChosen);
all("#pins").forEach(keepPins);
