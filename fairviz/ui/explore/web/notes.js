// Beside the cards: the warnings about this setting with a better one, or else what is in force.

class Notes {
  // `take(settings)` applies an offer.
  constructor(take) {
    this.take = take;
    this.root = element("div", { class: "notes", role: "status" });
  }

  // One split is too little to warn on, or to call a strength the one that was found.
  show(found, frame, lam, data, provisional) {
    const now = provisional ? undefined : found;
    const warnings = (now?.cautions ?? []).filter(({ kind }) => kind !== "blind spot");
    const remedy = data.remedies.find((one) => one.lam === lam);
    const remediable = now?.uneven || warnings.some(({ kind }) => kind !== "lots");
    const offer = remedy ?? (remediable && data.advising && !data.wait?.cancelled ? { text: "Measuring other settings…" } : null);
    const words = warnings.length ? `⚠ ${warnings.map(({ text }) => text).join(" ")}` : now?.uneven;
    const parts = warnings.length
      ? [words, strengthOf(now, data)]
      : [strengthOf(now, data, reasonFor(now, lam, data)), words || basis(now, frame, data)];
    const notes = [
      { text: provisional ? provisionalNote(data) : parts.join(" ").trim(), warning: warnings.length > 0, offer },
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

const provisionalNote = ({ splits }) =>
  `The figures marked provisional are from the first of ${splits} test splits. Means over all of them ` +
  "will replace these, with intervals and any warnings.";

function strengthOf(now, { fix, wait }, reason = "") {
  if (!fix.transports || !fix.automatic || (!now && wait?.cancelled)) return "";
  return now ? `The automatic strength is ${now.figures.strength.text}${reason}.` : "Finding the strength…";
}

function reasonFor(now, lam, { fix, kind }) {
  if (!now || fix.name !== "repair") return "";
  if (!now.figures.strength.mean) {
    const why = kind.hasItems ? "the groups' lists differ no more than by chance" : "other groups are suggested at least as often";
    return `, so λ changes nothing: ${why} without a repair`;
  }
  const aim = kind.hasItems ? "the distance to about that of chance" : "the DI to about 1";
  return lam ? ", as found at λ = 0" : `, the least that brings ${aim}`;
}

function basis(now, frame, { fix, splits }) {
  const strength = now && fix.transports && fix.automatic ? frame?.strength : null;
  return `Fairness and accuracy are measured on ${splits} test split${splits === 1 ? "" : "s"}` +
    (now?.sampled ? ", from a sample of the lists. " : ". ") +
    "The pictures and lists are of the whole graph" +
    (strength == null ? "." : `, on which the strength is ${strength.toFixed(2)}.`);
}
