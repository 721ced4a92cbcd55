// The keyboard: a clicker in presentation mode, and Plotly's Play button, which knows only the mouse.
window.fairvizLessonKeys ??= (() => {
  const PLAY = ".st-key-chart-lesson-3 .updatemenu-button";
  const CONTROLS = ".st-key-lesson-controls";
  const BUTTONS = {
    ArrowRight: "next",
    ArrowDown: "next",
    PageDown: "next",
    ArrowLeft: "back",
    ArrowUp: "back",
    PageUp: "back",
    Escape: "stop",
  };
  let isByKeyboard = true;
  let wasAnswered = false;
  const observer = new MutationObserver(() => {
    // Answering disables the option that has the focus, so the answer takes it.
    const reveal = wasAnswered && document.querySelector(".st-key-lesson-reveal");
    if (reveal) {
      wasAnswered = false;
      reveal.setAttribute("tabindex", "-1");
      reveal.focus({ preventScroll: true });
    }
    const button = document.querySelector(PLAY + ":not([tabindex])");
    button?.setAttribute("tabindex", "0");
    button?.setAttribute("role", "button");
    button?.setAttribute("aria-label", "Play. Shift and the arrow keys change the strength.");
  });
  observer.observe(document.body, { childList: true, subtree: true });

  // An animation that the next key interrupts rejects its promise.
  const animate = (plot, { args }) => window.Plotly.animate(plot, ...args).catch(() => {});
  const play = (plot) => animate(plot, plot.layout.updatemenus[0].buttons[0]);
  const played = new WeakSet();

  function onClicker(event) {
    const name = BUTTONS[event.key];
    const isPlain = !(event.shiftKey || event.altKey || event.ctrlKey || event.metaKey);
    if (!name || !isPlain || !document.querySelector(".st-key-lesson-presenting")) return;
    // An open list of options needs these keys itself.
    if (event.target.matches("[aria-expanded='true']")) return;
    // A control that was reached by keyboard keeps the arrows. After a click they still lead on,
    // as Page Up and Page Down always do.
    if (event.key.startsWith("Arrow") && isByKeyboard && event.target.closest(CONTROLS)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (event.repeat) return;
    const plot = document.querySelector(PLAY)?.closest(".js-plotly-plot");
    if (name === "next" && plot && !played.has(plot) && !plot.layout.sliders[0].active) {
      played.add(plot);
      play(plot);
    } else {
      document.querySelector(`.st-key-lesson-${name} button`)?.click();
    }
  }

  function onPlayButton(event) {
    if (!event.target.matches(PLAY)) return;
    const plot = event.target.closest(".js-plotly-plot");
    const { steps, active = 0 } = plot.layout.sliders[0];
    const step = steps[active + { ArrowLeft: -1, ArrowRight: 1 }[event.key]];
    if (step) animate(plot, step);
    else if (event.key === "Enter" || event.key === " ") play(plot);
    else return;
    event.preventDefault();
  }

  // Before the control that has the focus, which would take the arrows for itself.
  window.addEventListener("keydown", onClicker, true);
  document.addEventListener("keydown", onPlayButton);
  window.addEventListener("pointerdown", () => (isByKeyboard = false), true);
  window.addEventListener("keydown", (event) => (isByKeyboard ||= event.key === "Tab"), true);
  document.addEventListener("click", (event) => {
    wasAnswered = Boolean(event.target.closest(".st-key-lesson-options button"));
  });
  return observer;
})();
