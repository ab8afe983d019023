// What the browser keeps: the page's address, and the choice of large type.

export const served = () => document.body.dataset.voila !== undefined;

/** Read or write the browser's storage, which a private window may refuse. */
export function stored(key, value) {
  try {
    if (value === undefined) return localStorage.getItem(`idm-explore:${key}`);
    localStorage.setItem(`idm-explore:${key}`, value);
  } catch {
    return null;
  }
  return value;
}

/** Return a function that makes the address follow the settings. Browsers limit how often it may change. */
export function followAddress(root) {
  let written, timer;
  const write = () => {
    const query = root.querySelector("[data-address]")?.dataset.address;
    timer = null;
    if (!served() || query === written) return;
    if (written) {
      history.replaceState(history.state, "", query);
      timer = setTimeout(write, 400);
    }
    written = query;
  };
  return () => timer || write();
}

/** Only the browser knows where the dashboard is. It takes the path alone, so a token is never passed on. */
export function completeLink(field) {
  if (!served()) return field.dataset.value;
  const here = field.closest(".idm-root").querySelector("[data-address]");
  return new URL((here ? location.pathname : "dashboard.ipynb") + field.dataset.value, location.href).href;
}
