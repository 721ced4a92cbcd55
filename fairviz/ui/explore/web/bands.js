// Who bears the fix: the first card's figure for each quarter of the lists' owners.

class Bands {
  constructor({ headline: [name], criterion, metrics, tolerance, kind }) {
    Object.assign(this, { name, tolerance });
    const about =
      `The ${metrics[name].term} for each quarter of the ${kind.owners}, by their number of links. Lists can be ` +
      "even taken together while one quarter carries the whole fix. The ring is the original, the dot is now, " +
      "and the shade is the tolerance. ⚠ marks a quarter that is clearly outside it, as a whole or for one group.";
    this.rows = [];
    this.body = element("div");
    const heading = element("h3", {}, element("span", {}, "Who bears the fix?"), help(about), element("small", { class: "source" }, criterion));
    this.root = element("section", { class: "bands" }, heading, this.body);
  }

  row(title) {
    const track = new Track(this.name, 1, this.tolerance);
    const value = element("span");
    const root = element("div", { class: "band", "data-band": title }, element("span", {}, title), track.root, value);
    this.body.append(root);
    return { root, track, value };
  }

  show(now, before) {
    this.root.hidden = before?.length === 0; // there are fewer than four lists
    before?.forEach((was, at) => {
      const { root, track, value } = (this.rows[at] ??= this.row(was.name));
      const band = now?.[at];
      track.show(was, band);
      setText(value, band ? `${band.isOutside ? "⚠ " : ""}${band.text}` : "…");
      root.classList.toggle("warned", Boolean(band?.isOutside));
      root.title = band ? `${band.about} The original is ${was.text}.` : "";
    });
  }
}
