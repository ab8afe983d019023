// The user's tables live in the kernel, which ends with a served page. Python marks each with data-held.
import { element } from "./morph.js";
import { served } from "./storage.js";

/** Return what was noted for this address in this tab, and note `names` instead. A private window may refuse. */
function exchange(names) {
  const key = `idm-explore:gone:${location.pathname}`;
  try {
    const noted = JSON.parse(sessionStorage.getItem(key));
    sessionStorage.setItem(key, JSON.stringify(names));
    return Array.isArray(noted) ? noted.map(String) : [];
  } catch {
    return [];
  }
}

/** Warn before the page is left, and say afterwards what is gone. Return a function to call with each event's name. */
export function guardTables(root, signal) {
  if (!served()) return () => {}; // a notebook's kernel outlives its page
  let given = false; // a lesson's own tables come back by themselves
  const held = () => (given ? [...new Set([...root.querySelectorAll("[data-held]")].map(({ dataset }) => dataset.held))] : []);
  // Our own page template passes the browser's question on under the second name.
  for (const type of ["beforeunload", "idm-beforeunload"]) addEventListener(type, (event) => held().length && event.preventDefault(), { signal });
  addEventListener("pagehide", () => exchange([...new Set([...exchange([]), ...held()])]), { signal });

  const gone = exchange([]), close = element("button", "", "Close");
  const words = `This page was left or reloaded, so it no longer has ${gone.join(", ")}. The numbers below are not from your data, although they may have your settings. Give your tables again, or load a saved scenario.`;
  const notice = element("div", "idm-row idm-offer idm-gone", element("span", "", words), close);
  notice.role = "alert";
  close.addEventListener("click", () => notice.remove());
  if (gone.length) root.prepend(notice);
  return (name) => {
    if (!/^(upload:|text:|paste:|slide$|load$)/.test(name)) return;
    given ||= name !== "load";
    notice.remove();
  };
}
