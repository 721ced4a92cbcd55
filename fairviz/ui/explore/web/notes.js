// Under the cards: what λ buys, the verdict, and any warnings with a better setting.

// No other setting is sought for these kinds of warning, some of which are numbered.
const NOT_REMEDIED = /^(lots|band|load|no choice|rules|features)/;

class Notes {
  // `take(settings)` applies an offer.
  constructor(take) {
    this.take = take;
    this.root = element("div", { class: "notes", role: "status" });
  }

  show(now, value, data) {
    const warnings = (now?.cautions ?? []).filter(({ kind }) => kind !== "blind spot");
    const remedy = data.remedies.find((one) => one.value === value);
    const remediable = now?.reached === false || warnings.some(({ kind }) => !NOT_REMEDIED.test(kind));
    const offer = remedy ?? (remediable && data.seeking.includes(value) && !data.wait?.cancelled ? { text: "Measuring other settings…" } : null);
    // Lists that leave no choice earn no praise.
    const isHollow = now?.reached && warnings.some(({ kind }) => kind === "no choice");
    const verdict = isHollow ? [] : [now?.verdict, now?.strength, now?.sampledTwins, basis(now)];
    const warning = warnings.length > 0;
    const notes = [
      data.keepEven?.isOn && gainNote(data, value),
      { name: "verdict", text: verdict.filter(Boolean).join(" "), about: now && data.aboutVerdict, offer: warning ? null : offer },
      warning && { name: "warning", text: ["⚠", ...warnings.map(({ text }) => text)].join(" "), offer },
      ...data.rivals.map(({ text, ...offer }) => ({ name: "rival", text, offer })),
    ].filter((note) => note?.text);
    // A button that is replaced between press and release loses its click.
    if (JSON.stringify(notes) === this.shown) return;
    this.shown = JSON.stringify(notes);
    this.root.replaceChildren(...notes.map((note) => this.note(note)));
  }

  note({ name, text, about, offer }) {
    const parts = [];
    if (offer?.label) parts.push(action(offer.label, () => this.take(offer.settings)));
    if (offer?.text) parts.push(element("small", {}, offer.text));
    return element(
      "div",
      { class: `note ${name}` },
      element("p", {}, text, about ? help(about) : ""),
      element("div", { class: "offer" }, ...parts),
    );
  }
}

function gainNote({ gain, wait }, lam) {
  if (!gain) return { name: "gain", text: wait && !wait.cancelled && "Measuring what λ buys, for which every stop needs its lists…" };
  const isElsewhere = (gain.best ?? lam) !== lam;
  return { name: "gain", text: gain.text, offer: isElsewhere && { label: `Go to λ = ${gain.best}`, settings: { lam: gain.best } } };
}

function basis(now) {
  if (!now) return "The first card measures the lists that people would get. Accuracy needs links that are held out, in test splits.";
  return now.sampled ? "The test splits use a sample of the lists." : "";
}
