// What becomes of the kernel behind a widget. Only Jupyter's own front ends let a widget see it.

const PROBE = 500, PROBE_LIMIT = 2000; // milliseconds
const PROBING = Symbol.for("idm-explore:probing"); // the widgets of a page share their kernel, but not this module

/** Whether Jupyter would hold a message back. Any that it holds delay all others by three seconds after the gap. */
export const cutOff = (model) => /connecting|disconnected/.test(model.widget_manager?.kernel?.connectionStatus);

/** Whether the server answers at all. A proxy answers for one that is away with a status of 500 or more. */
async function serverAnswers({ id, serverSettings }) {
  const address = `${serverSettings.baseUrl}api/kernels/${id}?no_track_activity=1`;
  try {
    return (await fetch(address, { cache: "no-store", signal: AbortSignal.timeout(PROBE_LIMIT) })).status < 500;
  } catch {
    return false;
  }
}

/** Connect again as soon as the server is back. Left alone, Jupyter tries only every 10 to 30 seconds. */
async function reconnectPromptly(kernel) {
  if (kernel[PROBING]) return;
  kernel[PROBING] = true;
  const lost = () => !kernel.isDisposed && kernel.connectionStatus !== "connected";
  let wasAway = false;
  while (lost()) {
    const answers = await serverAnswers(kernel);
    if (answers && wasAway && lost()) kernel.reconnect().catch(() => {});
    else if (answers && kernel.connectionStatus === "disconnected") break; // the network is not the cause
    wasAway = !answers;
    await new Promise((resume) => setTimeout(resume, PROBE));
  }
  kernel[PROBING] = false;
}

/** Call `back` after each gap in the connection, and `ended` once the Python that made the widget is gone. */
export function watchKernel(model, signal, { back, ended }) {
  const kernel = model.widget_manager?.kernel;
  if (!kernel?.connectionStatusChanged) return;
  function listen(news, listener) {
    news.connect(listener);
    signal.addEventListener("abort", () => news.disconnect(listener));
  }
  listen(kernel.connectionStatusChanged, (_, status) => (status === "connected" ? back() : reconnectPromptly(kernel)));
  listen(kernel.statusChanged, (_, status) => /restarting|dead/.test(status) && ended());
  listen(kernel.disposed, () => ended());
  // A restart from another window, or during a gap, shows only in who signs the replies.
  let signer;
  listen(kernel.iopubMessage, (_, { header, parent_header }) => {
    if (parent_header?.msg_type !== "comm_msg") return;
    signer ??= header.session;
    if (header.session !== signer) ended();
  });
}
