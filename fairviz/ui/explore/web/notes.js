// Beside the cards: the warnings about this setting with a better one, or else what is in force.

class Notes {
  // `take(settings)` applies an offer.
  constructor(take) {
    this.take = take;
    this.root = element("div", { class: "notes", role: "status" });
  }

  show(now, lam, data, provisional) {
    const warnings = (now?.cautions ?? []).filter(({ kind }) => kind !== "blind spot");
    const remedy = data.remedies.find((one) => one.lam === lam);
    const remediable = now?.reached === false || warnings.some(({ kind }) => kind !== "lots");
    const offer = remedy ?? (remediable && data.advising && !data.wait?.cancelled ? { text: "Measuring other settings…" } : null);
    const parts = warnings.length
      ? ["⚠", ...warnings.map(({ text }) => text), now.verdict, now.strength]
      : [now?.verdict, now?.strength, basis(now, data, provisional)];
    const notes = [
      { text: parts.filter(Boolean).join(" "), about: now && data.aboutVerdict, warning: warnings.length > 0, offer },
      ...data.rivals.map(({ text, ...offer }) => ({ text, offer })),
    ];
    // A button that is replaced between press and release loses its click.
    if (JSON.stringify(notes) === this.shown) return;
    this.shown = JSON.stringify(notes);
    this.root.replaceChildren(...notes.map((note) => this.note(note)));
  }

  note({ text, about, warning, offer }) {
    const parts = [];
    if (offer?.label) parts.push(action(offer.label, () => this.take(offer.settings)));
    if (offer?.text) parts.push(element("small", {}, offer.text));
    return element(
      "div",
      { class: warning ? "note warning" : "note" },
      element("p", {}, text, about ? help(about) : ""),
      element("div", { class: "offer" }, ...parts),
    );
  }
}

function basis(now, { splits }, provisional) {
  if (provisional) return `The figures marked provisional are from the first of ${splits} test splits.`;
  if (!now) return "The first card measures the lists that people would get. Accuracy needs links that are held out, in test splits.";
  return now.sampled ? "The test splits use a sample of the lists." : "";
}
