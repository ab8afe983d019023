// What becomes of the kernel behind a widget. Only Jupyter's own front ends let a widget see it.

const PROBE = 500, PROBE_LIMIT = 2000; // milliseconds
const CHECKS = 2; // of a new connection after a gap; a kernel may also be silent because it is at work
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

const pauseFor = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** Whether the kernel is heard. The server deafens a connection if an earlier attempt at it arrives later. */
async function kernelAnswers(kernel) {
  const reply = await Promise.race([kernel.requestKernelInfo().catch(() => {}), pauseFor(PROBE_LIMIT)]);
  return Boolean(reply) || kernel.status === "busy";
}

/** Connect again as soon as the server is back. Left alone, Jupyter tries only every 10 to 30 seconds. */
async function reconnectPromptly(kernel) {
  if (kernel[PROBING]) return;
  kernel[PROBING] = true;
  const connected = () => kernel.connectionStatus === "connected";
  const reconnect = () => kernel.isDisposed || kernel.reconnect().catch(() => {});
  let wasAway = false, checks = 0;
  while (!kernel.isDisposed) {
    if (connected()) {
      if (!checks || (await kernelAnswers(kernel))) break;
      checks -= 1;
      reconnect();
    } else {
      const answers = await serverAnswers(kernel);
      if (!answers) checks = CHECKS;
      else if (wasAway && !connected()) reconnect();
      else if (kernel.connectionStatus === "disconnected") break; // the network is not the cause
      wasAway = !answers;
    }
    await pauseFor(PROBE);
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
