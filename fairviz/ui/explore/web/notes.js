// Beside the cards: the warnings about this setting with a better one, or else what is in force.

class Notes {
  // `take(settings)` applies an offer.
  constructor(take) {
    this.take = take;
    this.root = element("div", { class: "notes", role: "status" });
  }

  show(now, frame, lam, data) {
    const warnings = (now?.cautions ?? []).filter(({ kind }) => kind !== "blind spot");
    const remedy = data.remedies.find((one) => one.lam === lam);
    const remediable = warnings.some(({ kind }) => kind !== "lots");
    const offer = remedy ?? (remediable && data.advising ? { text: "Measuring other settings…" } : null);
    const facts = inForce(now, frame, lam, data, warnings.length > 0);
    const words = warnings.length ? `⚠ ${warnings.map(({ text }) => text).join(" ")} ` : "";
    const notes = [
      { text: words + facts, warning: warnings.length > 0, offer },
      ...data.rivals.map(({ text, ...offer }) => ({ text, offer })),
    ];
    // A button that is replaced between press and release loses its click.
    if (JSON.stringify(notes) === this.shown) return;
    this.shown = JSON.stringify(notes);
    this.root.replaceChildren(...notes.map((note) => this.note(note)));
  }

  note({ text, warning, offer }) {
    const parts = [];
    if (offer?.label) parts.push(action(offer.label, () => this.take(offer.settings)));
    if (offer?.text) parts.push(element("small", {}, offer.text));
    return element(
      "div",
      { class: warning ? "note warning" : "note" },
      element("p", {}, text),
      element("div", { class: "offer" }, ...parts),
    );
  }
}

function inForce(now, frame, lam, { fix, splits }, briefly) {
  if (!fix.transports) {
    const without = fix.name === "none" ? "without a fix" : "in this fix";
    return `λ and the matching of nodes play no part ${without}, so there is no slider.`;
  }
  const source = `Fairness and accuracy are measured on ${splits === 1 ? "1 test split" : `${splits} test splits`}`;
  const rest = "The pictures and lists are of the whole graph";
  if (!fix.automatic) return briefly ? "" : `${source}. ${rest}.`;
  const found = now?.figures.strength.text;
  if (!found) return "Looking for the strength that evens the suggestions…";
  if (briefly) return `The automatic strength is ${found}.`;
  let aim = lam ? ", as found at λ = 0" : ", the least that evens the suggestions. Slide right to see what λ trades";
  if (!now.figures.strength.mean) aim = ", as other groups are suggested at least as often without a repair";
  return `The automatic strength is ${found}${fix.name === "repair" ? aim : ""}. ${source}. ${rest}` +
    (frame?.strength == null ? "." : `, on which the strength is ${frame.strength.toFixed(2)}.`);
}
