// Keeps a page up to date. The stream only says that something changed; the page then fetches itself and is
// patched in place, so that typed text, focus, open sections and scroll positions all stay.
const live = document.getElementById("live");
const news = document.getElementById("news");
const PAUSE_BETWEEN_FETCHES = 1500;
const OLDEST_PAGE = 60000;

let stream = null;
let heard = null;
let shown = null;
let fetchedAt = 0;
let busy = false;
let stopped = false;

// A hidden tab gives its connection back, since a browser allows only six to one host.
function listen() {
  stream?.close();
  if (document.hidden || stopped) return;
  stream = new EventSource(live.dataset.stream);
  stream.onmessage = (event) => {
    heard = event.data;
    refresh();
  };
  // The browser gives up on an error page, as from a proxy during a restart or after the session has ended.
  stream.onerror = () => {
    if (stream.readyState !== EventSource.CLOSED) return;
    shown = undefined;
    refresh();
    setTimeout(listen, 5000);
  };
}

async function refresh() {
  if (busy || stopped || (heard === shown && Date.now() - fetchedAt < OLDEST_PAGE)) return;
  busy = true;
  const wanted = heard;
  try {
    const answer = await fetch(live.dataset.page, { headers: { Accept: "text/html" } });
    if (answer.status === 401) return stop("Your session has ended.", "Sign in again");
    if (answer.status === 404) return stop("This incident was folded into another.", "Reload");
    if (!answer.ok) throw new Error(answer.statusText);
    show(new DOMParser().parseFromString(await answer.text(), "text/html"));
    shown = wanted;
    fetchedAt = Date.now();
  } catch {
    say("The service cannot be reached, so this page may be out of date.");
  } finally {
    setTimeout(() => {
      busy = false;
      if (heard !== wanted) refresh();
    }, PAUSE_BETWEEN_FETCHES);
  }
}

function show(page) {
  patch(document.getElementById("pause"), page.getElementById("pause"));
  const commit = (from) => from.querySelector("[name=commit]")?.value;
  // An approval is for the commit that was read, so that is never swapped under the button.
  if (commit(live) && commit(page) && commit(live) !== commit(page)) {
    return stop(`The ${live.dataset.subject ?? "fix"} has changed since you opened this page.`, "Show the new one");
  }
  if (inUse().some((element) => !page.getElementById(element.id))) {
    return say("This page has changed. It is left as it is while you are using it.", "Reload");
  }
  const status = page.getElementById("status");
  const isNews = status?.matches(".status") && status.textContent !== document.getElementById("status").textContent;
  patch(live, page.getElementById("live"));
  document.title = page.title;
  say(isNews ? `Now: ${status.textContent}` : "", null, "unseen");
}

function inUse() {
  const typedIn = [...live.querySelectorAll("input, textarea")].filter((field) => field.value !== field.defaultValue);
  const focused = live.contains(document.activeElement) ? [document.activeElement.closest("[id]")] : [];
  return [...typedIn, ...focused];
}

function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (old.isEqualNode(fresh)) return;
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (name === "open" || old.getAttribute(name) === fresh.getAttribute(name)) continue;
    if (fresh.hasAttribute(name)) old.setAttribute(name, fresh.getAttribute(name));
    else old.removeAttribute(name);
  }
  if (!old.matches("textarea, select:focus")) patchChildren(old, fresh);
}

// Nodes that stay are never moved, because moving one takes its focus away.
function patchChildren(old, fresh) {
  const staying = new Set([...fresh.children].map((child) => child.id).filter(Boolean));
  let next = old.firstChild;
  for (const wanted of [...fresh.childNodes]) {
    const twin = twinOf(wanted, next, staying);
    if (!twin) {
      old.insertBefore(wanted, next);
      continue;
    }
    while (next !== twin) next = removed(next);
    next = twin.nextSibling;
    patch(twin, wanted);
  }
  while (next) next = removed(next);
}

function twinOf(wanted, from, staying) {
  for (let node = from; node; node = node.nextSibling) {
    if (node.nodeName === wanted.nodeName && node.id === wanted.id) return node;
    if (wanted.nodeType !== Node.ELEMENT_NODE || (!wanted.id && staying.has(node.id))) break;
  }
  return null;
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function stop(text, action) {
  stopped = true;
  stream.close();
  say(text, action);
}

function say(text, action, className = "") {
  if (news.firstChild?.firstChild?.nodeValue === `${text} `) return;
  const line = Object.assign(document.createElement("p"), { className, textContent: `${text} ` });
  if (action) line.append(Object.assign(document.createElement("a"), { href: live.dataset.page, textContent: action }));
  news.replaceChildren(...(text ? [line] : []));
}

// A large graph opens with its worst node in view.
for (const graph of live.querySelectorAll(".graph")) {
  const node = (graph.querySelector(".bad") ?? graph.querySelector(".warning"))?.getBoundingClientRect();
  const frame = graph.getBoundingClientRect();
  if (node?.right > frame.right) graph.scrollLeft = node.left - frame.left - 24;
  if (node?.bottom > frame.bottom) graph.scrollTop = node.top - frame.top - frame.height / 2;
}

document.addEventListener("visibilitychange", listen);
listen();
