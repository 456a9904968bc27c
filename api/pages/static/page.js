// Comforts only: every page works without this file. All markup comes from the server, already escaped.
"use strict";

const RETRY_MILLISECONDS = 2000;
const ROWS_MILLISECONDS = 1500;
const TYPING_MILLISECONDS = 150;

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

/** Browsers refill a form only after its page has loaded. */
const whenRestored = (update) => addEventListener("pageshow", () => setTimeout(update));

/** Asks for the key without leaving the page. True once the server has taken one. */
function askForKey() {
  const dialog = document.getElementById("key-dialog").content.firstElementChild.cloneNode(true);
  const [form, warning] = all("form, .mistakes", dialog);
  form.addEventListener("submit", async (event) => {
    if (event.submitter?.formMethod === "dialog") return;
    event.preventDefault();
    const reply = await post(form.action, new FormData(form)).catch(() => null);
    if (reply?.ok) return dialog.close("taken");
    warning.textContent = reply?.status === 401 ? "This key is not known." : "The server does not answer just now. Try again.";
    warning.hidden = false;
  });
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    dialog.remove();
    resolve(dialog.returnValue === "taken");
  }));
}

const post = (url, body) => fetch(url, { method: "POST", body, headers: { "X-Requested-With": "fetch" } });
const parse = async (reply) => new DOMParser().parseFromString(await reply.text(), "text/html");

/** A part of a page. Null when the whole page is out of date: the key is gone, or the thing was deleted. */
async function fetchPart(url) {
  const reply = await fetch(url);
  if (reply.status === 401 || reply.status === 404) return null;
  if (!reply.ok) throw new Error(reply.statusText);
  return parse(reply);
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
      if (!fresh) {
        row.remove();
        continue;
      }
      row.toggleAttribute("data-unended", "unended" in fresh.dataset);
      // Cell by cell, so that a link keeps its focus.
      for (const [at, cell] of [...fresh.cells].entries()) {
        if (!cell.isEqualNode(row.cells[at])) row.cells[at].replaceWith(cell);
      }
    }
  }
}

let latestPart = 0;

/** Searches, pages or turns to another grid in place, so that forms keep what they hold. */
async function showPart(url, address, selector = "[data-swap]") {
  const turn = ++latestPart;
  const reply = await fetch(url).catch(() => null);
  const part = reply?.ok && (await parse(reply));
  if (turn !== latestPart) return;
  if (reply?.status === 401) return (await askForKey()) && showPart(url, address, selector);
  if (!part && address) return location.assign(address);
  document.getElementById("offline")?.toggleAttribute("hidden", Boolean(part));
  if (!part) return;
  const link = document.activeElement.closest("[data-part]");
  swapIn(part, selector);
  // Firefox refills fields by counting them. So the address follows only what leaves their number as it is.
  if (all(selector, part).some((each) => "addressed" in each.dataset)) history.replaceState(history.state, "", address);
  if (link) (document.getElementById(link.id) ?? document.querySelector("#rows .button, #stored [data-part]"))?.focus();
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
    event?.preventDefault();
    clearTimeout(timer);
    const query = new URLSearchParams(new FormData(form));
    const outdated = ["page", "cursor", ...all("[name]", form).map((field) => field.name)].map((name) => [name, ""]);
    const address = addressWith([...outdated, ...query], new URL(form.action).hash);
    timer = setTimeout(showPart, TYPING_MILLISECONDS, `${form.dataset.search}?${query}`, address);
  };
  form.addEventListener("input", search);
  form.addEventListener("submit", search);
  whenRestored(() => form.elements.q.value !== form.elements.q.defaultValue && search());
}

/** For a search box inside a form that does something else. */
function findAsTyped(box) {
  let timer;
  const find = () => {
    clearTimeout(timer);
    timer = setTimeout(showPart, TYPING_MILLISECONDS, `${box.dataset.finds}?${new URLSearchParams({ [box.name]: box.value })}`);
  };
  box.addEventListener("input", find);
  whenRestored(find);
  box.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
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

document.addEventListener("click", async (event) => {
  const link = event.target.closest("[data-part]");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if (!link.href) return showPart(link.dataset.part);
  const query = new URLSearchParams(link.search);
  const address = addressWith(query, link.hash);
  if (!("scrolls" in link.dataset)) return showPart(link.dataset.part, address);
  // Such a link is a search of the assignment, and leads to the reasons or the rows that it finds.
  await showPart(link.dataset.part, address, "#rows, #left-out");
  document.querySelector("#assignment [name=q]").value = query.get("q");
  document.querySelector(link.hash).scrollIntoView();
});

for (const button of all("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}

all("[data-live]").forEach((part) => follow(part.dataset.live));
all(".picture").forEach(showTips);
all("#jobs").forEach(followRows);
all("[data-search]").forEach(searchAsTyped);
all("[data-finds]").forEach(findAsTyped);

// Back may bring a stored page whose key has been forgotten since, or whose job is deleted.
addEventListener("pageshow", async ({ persisted }) => {
  if (!persisted && performance.getEntriesByType("navigation")[0]?.type !== "back_forward") return;
  const reply = await fetch(location, { method: "HEAD", cache: "no-store" }).catch(() => null);
  if (reply?.status === 401 || reply?.status === 404) location.reload();
});
