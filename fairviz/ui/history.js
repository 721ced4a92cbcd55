// One action of the visitor makes one entry in the browser's history.
//
// Streamlit adds an entry whenever the address is written. A change of page writes it twice, first
// without the settings, and Back would lead to that bare address, which means the landing view.

if (!window.fairvizHistory) {
  window.fairvizHistory = true;
  let hasActed = false;
  for (const name of ["pointerup", "keydown", "input", "change", "drop"]) {
    addEventListener(name, () => (hasActed = true), { capture: true });
  }
  const push = history.pushState;
  history.pushState = (...entry) => {
    (hasActed ? push : history.replaceState).apply(history, entry);
    hasActed = false;
  };
}
