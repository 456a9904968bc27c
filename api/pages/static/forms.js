// Keeps what a form holds, whatever happens to it. It comes after page.js, and uses its functions.
"use strict";

/** What the browser cannot bring back by itself on Back, because script put it there. */
const remembered = { ...history.state };

function remember(name, value) {
  remembered[name] = value;
  history.replaceState(remembered, "");
}

// A link within the page leads to another entry of the history, with a state of its own.
addEventListener("hashchange", () => history.replaceState(remembered, ""));

function complain(text) {
  const box = document.getElementById("form-mistakes");
  box.replaceChildren(text);
  box.hidden = false;
  box.focus();
}

/** A browser may refuse to read a file that was saved again after it was chosen. */
async function findChangedFile(data) {
  for (const file of data.values()) {
    if (file.name && !(await file.slice(0, 1).arrayBuffer().catch(() => null))) return file;
  }
}

/** Of the page that came back, only the mistakes or the check are taken. The form itself is never replaced. */
function showReply(page) {
  for (const fresh of all("[data-reply]", page)) document.getElementById(fresh.id).replaceWith(fresh);
  if (page.querySelector("#more[open]")) document.getElementById("more").open = true;
  if (document.querySelector("[data-in-box]")) {
    const [fields, fresh] = [document, page].map((each) => each.querySelector("[data-stays]").elements);
    for (const name of ["instance", "file_name"]) fields[name].value = fresh[name].value;
    remember("fileName", fields.file_name.value);
    clearFile(fields.file);
  }
  const first = document.querySelector("[data-reply][autofocus]");
  first?.focus({ preventScroll: true });
  first?.scrollIntoView({ block: first.id === "check" ? "start" : "center" });
}

/** True if the form was accepted, and the next page is on its way. */
async function send(form, button) {
  all("[data-reply]").forEach((part) => (part.hidden = true));
  const data = new FormData(form, button);
  const changed = await findChangedFile(data);
  if (changed) return complain(`${changed.name} has changed or moved since you chose it. Choose it again.`);
  const reply = await post(button?.getAttribute("formaction") ?? form.action, data).catch(() => null);
  if (!reply) return complain("The server did not answer. What you filled in is kept: try again.");
  if (reply.status === 401) return (await askForKey()) && send(form, button);
  if (reply.status === 204) {
    location.assign(reply.headers.get("Location"));
    return true;
  }
  if (reply.headers.get("Content-Type")?.includes("json")) return complain((await reply.json()).detail);
  const page = await parse(reply);
  if (page.querySelector("[data-reply]")) return showReply(page);
  complain(reply.status === 413 ? "This is too large for the server." : `The server answered with error ${reply.status}. Try again.`);
}

/** A second click must not queue the same work twice. */
function sendOnce(form) {
  const release = () => form.removeAttribute("aria-busy");
  form.addEventListener("submit", async (event) => {
    const [isBusy, stays] = [form.hasAttribute("aria-busy"), "stays" in form.dataset];
    if (isBusy || stays) event.preventDefault();
    if (isBusy) return;
    form.setAttribute("aria-busy", "true");
    let isLeaving = !stays;
    try {
      isLeaving ||= await send(form, event.submitter);
    } finally {
      setTimeout(release, isLeaving ? 30_000 : 0); // leaving may be broken off
    }
  });
  addEventListener("pageshow", release);
}

function clearFile(input) {
  input.value = "";
  input.dispatchEvent(new Event("change"));
}

/** A chosen file stays chosen, so there must be a way to go on without it. */
function offerToRemove(input) {
  const button = Object.assign(document.createElement("button"), { type: "button", className: "remove", hidden: true });
  const show = () => {
    button.hidden = !input.files.length;
    button.textContent = `Remove ${[...input.files].map((file) => file.name).join(", ")}`;
  };
  input.closest("label").after(button);
  button.addEventListener("click", () => clearFile(input));
  input.addEventListener("change", show);
  whenRestored(show);
}

/** A list such as the pins gathers the boxes of its name that are ticked elsewhere, on any page of any search. */
function gather(list) {
  const name = list.dataset.gathers;
  const boxes = () => all(`[name=${name}]`);
  const listed = (box) => all("input", list).find((each) => each.value === box.value);
  const add = (value, text, checked) => {
    const label = document.createElement("label");
    label.append(Object.assign(document.createElement("input"), { type: "checkbox", name, value, checked }), text);
    list.append(label);
  };
  const mirror = () => boxes().forEach((box) => {
    box.setAttribute("autocomplete", "off"); // The browser would refill them by their places, which change.
    box.checked = Boolean(listed(box)?.checked);
  });
  document.addEventListener("change", ({ target: box }) => {
    if (box.name !== name) return;
    if (!list.contains(box)) {
      listed(box)?.closest("label").remove();
      if (box.checked) add(box.value, box.dataset.text, true);
    }
    mirror();
    remember(name, all("input", list).map((each) => [each.value, each.closest("label").textContent, each.checked]));
  });
  document.addEventListener("swapped", mirror);
  if (remembered[name]) {
    list.replaceChildren();
    remembered[name].forEach((entry) => add(...entry));
  }
  mirror();
}

/** A <select data-shows="x"> shows those [data-for="x"] whose data-is is its value. */
function showChosen(select) {
  const show = () => {
    const chosen = select.selectedOptions[0].dataset.like ?? select.value;
    all(`[data-for=${select.dataset.shows}]`).forEach((part) => (part.hidden = part.dataset.is !== chosen));
  };
  select.addEventListener("change", show);
  whenRestored(show);
}

for (const limits of all("[data-ticks]")) {
  const box = document.querySelector(`[name=strategy][value=${limits.dataset.ticks}]`);
  // A click, since a browser remembers only what it takes for the user's own doing. Refilling has no inputType.
  limits.addEventListener("input", (event) => event.inputType && limits.value && !box.checked && box.click());
}

// Nothing that will be used may lie hidden.
for (const more of all("#more")) {
  whenRestored(() => (more.open ||= all("input:not([type=radio])", more).some((input) => input.value)));
}

for (const field of all("[name=file_name]")) field.value ||= remembered.fileName ?? "";
all("form[method=post]").forEach(sendOnce);
all("input[type=file]").forEach(offerToRemove);
all("[data-gathers]").forEach(gather);
all("[data-shows]").forEach(showChosen);
