// A form marked data-live is posted after each change, and the page is patched to match the
// answer. So the focus and the scrolling stay as they were, and Back undoes a change.
if (document.querySelector("form[data-live]")) {
  const main = document.querySelector("main");
  const live = (node) => node.closest?.("form[data-live]");
  const PATIENCE = 4000;
  let changes = 0; // an answer to an older change is dropped
  let isTyping = false;
  let isByKey = false;
  let heldMenu = null;
  let waitingLink = null;
  let pressed = []; // the buttons whose work has not shown yet
  let address = location.pathname;

  async function answerTo(form, change) {
    const data = new FormData(form);
    for (const { name, value } of pressed) data.append(name, value);
    for (const [name, value] of [...data]) if (value instanceof File && !value.name) data.delete(name);
    const hasFile = [...data.values()].some((value) => value instanceof File);
    const body = hasFile ? data : new URLSearchParams(data);
    let answer = await fetch(form.getAttribute("action"), { method: "POST", body });
    for (const started = Date.now(); ; answer = await fetch(answer.url)) {
      const page = new DOMParser().parseFromString(await answer.text(), "text/html");
      if (!page.getElementById("status")) return [page, answer];
      // A later change repeats this one, so its work would only hold that up.
      if (change !== changes) {
        await fetch(`${answer.url}/cancel`, { method: "POST", redirect: "manual" });
        return [];
      }
      if (Date.now() - started > PATIENCE && !isTyping && !heldMenu) return [page, answer];
    }
  }

  async function post(form, button) {
    const change = ++changes;
    if (button?.name) pressed.push(button);
    [isTyping, heldMenu] = [false, null];
    main.setAttribute("aria-busy", "true");
    const [page, answer] = await answerTo(form, change).catch(() => []);
    if (change !== changes) return;
    main.removeAttribute("aria-busy");
    if (!page) return complain("evenmatch has stopped. Start it again with: evenmatch serve");
    if (!answer.ok) return complain(page.querySelector("[role=alert]")?.textContent);
    if (!page.querySelector("form[data-live]")) return location.assign(answer.url);
    // What is being typed goes with the next change, which repeats this one.
    if (isTyping || heldMenu) return;
    pressed = [];
    const focused = document.activeElement;
    const top = focused.getBoundingClientRect().top;
    patchChildren(main, page.querySelector("main"));
    main.querySelector("form[data-live]").reset();
    if (focused.isConnected && focused !== document.body) {
      focused.focus({ preventScroll: true });
      if (!focused.closest(".bar")) scrollBy(0, focused.getBoundingClientRect().top - top);
    }
    document.title = page.title;
    history.pushState(null, "", answer.url);
    address = location.pathname;
    const link = waitingLink;
    waitingLink = null;
    if (link?.isConnected) link.click();
  }

  function complain(text) {
    [waitingLink, pressed] = [null, []];
    document.getElementById("complaint")?.remove();
    const notice = Object.assign(document.createElement("p"), { id: "complaint", textContent: text });
    notice.className = "notice bad";
    notice.setAttribute("role", "alert");
    (document.getElementById("bar") ?? main).prepend(notice);
  }

  function patch(old, fresh) {
    if (old.isEqualNode(fresh)) return;
    if (old.nodeType !== Node.ELEMENT_NODE) return void (old.nodeValue = fresh.nodeValue);
    for (const { name } of [...old.attributes]) {
      if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
    }
    for (const { name, value } of fresh.attributes) {
      if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    }
    if (old.nodeName !== "NOSCRIPT") patchChildren(old, fresh);
  }

  function patchChildren(old, fresh) {
    const keyOf = (node) => `${node.nodeName}#${node.getAttribute?.("id") ?? ""}`;
    const spare = new Map();
    for (const node of [...old.childNodes].reverse()) {
      if (!spare.has(keyOf(node))) spare.set(keyOf(node), []);
      spare.get(keyOf(node)).push(node);
    }
    const wanted = [...fresh.childNodes].map((node) => {
      const twin = spare.get(keyOf(node))?.pop();
      if (twin) patch(twin, node);
      return twin ?? node;
    });
    for (const node of [...spare.values()].flat()) node.remove();
    let next = old.firstChild;
    for (const node of wanted) {
      if (node === next) next = next.nextSibling;
      else old.insertBefore(node, next);
    }
  }

  document.addEventListener("change", ({ target }) => {
    if (!live(target) || target.hasAttribute("data-waits")) return;
    // Arrow keys pass through every option on their way, and each would change the scheme.
    if (isByKey && target.matches("select")) heldMenu = target;
    else post(live(target));
  });
  document.addEventListener("input", ({ target }) => {
    if (live(target) && !target.matches("select")) isTyping = true;
  });
  document.addEventListener("keydown", ({ key, target }) => {
    isByKey = true;
    setTimeout(() => (isByKey = false));
    if (key === "Enter" && target === heldMenu) post(live(target));
  });
  document.addEventListener("focusout", ({ target }) => {
    if (target === heldMenu || (isTyping && live(target))) post(live(target));
  });
  document.addEventListener("submit", (event) => {
    if (!live(event.target)) return;
    if (event.submitter?.hasAttribute("formaction")) return void changes++;
    event.preventDefault();
    post(event.target, event.submitter);
  });
  document.addEventListener("click", (event) => {
    const link = event.target.closest?.("a[download]");
    if (!link || !main.hasAttribute("aria-busy")) return;
    event.preventDefault();
    waitingLink = link;
  });
  addEventListener("popstate", () => location.pathname === address || location.reload());
}
