// Plotly's Play button and slider know only the mouse. This gives both to the keyboard.
window.fairvizLessonKeys ??= (() => {
  const PLAY = ".st-key-chart-lesson-3 .updatemenu-button";
  const observer = new MutationObserver(() => {
    const button = document.querySelector(PLAY + ":not([tabindex])");
    button?.setAttribute("tabindex", "0");
    button?.setAttribute("role", "button");
    button?.setAttribute("aria-label", "Play. The arrow keys change the strength.");
  });
  observer.observe(document.body, { childList: true, subtree: true });

  document.addEventListener("keydown", (event) => {
    if (!event.target.matches(PLAY)) return;
    const plot = event.target.closest(".js-plotly-plot");
    const { steps, active = 0 } = plot.layout.sliders[0];
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const isPress = event.key === "Enter" || event.key === " ";
    const action = isPress ? plot.layout.updatemenus[0].buttons[0] : steps[active + move];
    if (!action) return;
    event.preventDefault();
    // An animation that the next key interrupts rejects its promise.
    window.Plotly.animate(plot, ...action.args).catch(() => {});
  });
  return observer;
})();
