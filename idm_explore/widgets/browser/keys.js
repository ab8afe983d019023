// In a notebook, a key that is pressed on one of our controls is the control's, unless it is a command to Jupyter.

const EDITING = /^([acvxyz]|Arrow.*|Home|End|Backspace|Delete)$/i;

function isCommand({ key, target, shiftKey, ctrlKey, metaKey, altKey }) {
  if (key === "Enter") return shiftKey || ctrlKey || metaKey || altKey;
  if (altKey || !(ctrlKey || metaKey)) return false; // AltGr, which types letters, arrives as Ctrl and Alt
  return !(target.matches("[type=text], textarea") && EDITING.test(key));
}

export function shareKeys(root, signal) {
  // Jupyter looks for this mark when the key reaches the document, which is after the window.
  const mark = (event) => root.contains(event.target) && event.target.toggleAttribute("data-lm-suppress-shortcuts", !isCommand(event));
  addEventListener("keydown", mark, { capture: true, signal });
  // Even so, JupyterLab would cancel a new line or an undo within a cell, taking it for a command.
  const keepTyping = (event) => event.target.hasAttribute("data-lm-suppress-shortcuts") && event.stopPropagation();
  root.addEventListener("beforeinput", keepTyping, { capture: true });
}
