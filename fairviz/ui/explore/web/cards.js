// The metrics: four cards, and a table of the others.

const TRACKS = { di_at_k: [0, 2], consistency: [0.5, 1], assortativity: [-0.1, 1], recall_at_k: [0, 1] };

class Card {
  constructor(name, { title, term, meaning, ideal }) {
    this.name = name;
    const child = (tag, kind) => (this[kind] = element(tag, { class: kind }));
    const key = (kind, ...words) => element("span", {}, element("i", { class: kind }), ...words);
    this.root = element(
      "section",
      { class: "card stale", "data-metric": name },
      element("h3", {}, element("span", {}, `${title} `, element("small", {}, term)), help(meaning)),
      element("div", { class: "figure" }, child("b", "value"), child("small", "interval")),
      element(
        "div",
        { class: "track", "aria-hidden": true },
        ...["journey", "ideal", "original", "now"].map((kind) => child("i", kind)),
      ),
      element(
        "div",
        { class: "keys" },
        key("original", "original ", child("span", "was")),
        key("ideal", `ideal ${ideal}`),
      ),
      child("p", "reading"),
    );
    this.ideal.style.left = `${this.along(ideal)}%`;
  }

  along(value) {
    const [least, most] = TRACKS[this.name];
    return 100 * clamp((value - least) / (most - least), 0, 1);
  }

  // No number is shown until it is this λ's.
  show(now, before, waiting) {
    this.root.classList.toggle("stale", !now);
    this.root.setAttribute("aria-busy", !now);
    setText(this.value, now?.text ?? "…");
    setText(this.interval, now?.interval ?? "");
    setText(this.was, before?.text ?? "…");
    setText(this.reading, now?.reading ?? waiting);
    const [from, to] = [before, now].map((figure) => this.along(figure?.mean ?? NaN));
    this.original.hidden = isNaN(from);
    this.now.hidden = isNaN(to);
    this.journey.hidden = isNaN(from + to);
    this.original.style.left = `${from}%`;
    this.now.style.left = `${to}%`;
    this.journey.style.left = `${Math.min(from, to)}%`;
    this.journey.style.width = `${Math.abs(to - from)}%`;
  }
}

class Details {
  constructor(metrics, headline) {
    this.metrics = metrics;
    this.cells = new Map();
    const rows = Object.entries(metrics).flatMap(([name, { title, term, meaning, ideal }]) => {
      if (headline.includes(name)) return [];
      this.cells.set(name, [element("td"), element("td")]);
      const label = element("div", {}, element("span", {}, title), help(`${term}. ${meaning}`));
      const cells = [...this.cells.get(name), element("td", {}, `${ideal ?? ""}`)];
      return element("tr", {}, element("th", { scope: "row" }, label), ...cells);
    });
    const header = ["", "original", "now", "ideal"].map((text) => element("th", {}, text));
    this.saver = element("button", { type: "button", onclick: () => this.save() }, "CSV");
    this.about = element("span");
    this.solver = element("p", { class: "solver" });
    this.root = element(
      "section",
      { class: "details" },
      element("h3", {}, "More measures"),
      element("div", { class: "term" }, this.about, this.saver),
      element("table", {}, element("tr", {}, ...header), ...rows),
      this.solver,
    );
  }

  show(now, before, frame, { lam, splits }) {
    this.shown = { now, before, lam };
    this.saver.disabled = !now || !before;
    setText(this.about, `means of ${splits} × training on 80% of the links`);
    for (const [name, cells] of this.cells) {
      [before, now].forEach((scores, at) => {
        const figure = scores?.figures[name];
        setText(cells[at], figure?.text ?? "…");
        cells[at].title = figure?.interval ? `95% interval: ${figure.interval}` : (figure?.reading ?? "");
      });
    }
    const verdict = frame?.converged ? "converged" : "did not converge";
    const gap = frame && `It is provably within ${percent(frame.gap)} of the best repair (the gap).`;
    setText(this.solver, frame ? `The solver ${verdict}. ${frame.gap ? gap : "It is exact here."}` : "");
  }

  save() {
    const { now, before, lam } = this.shown;
    const spread = ({ mean, low, high }) => [mean, low, high];
    const rows = Object.keys(this.metrics).flatMap((name) => [
      [name, "original", ...spread(before.figures[name])],
      [name, "repaired", ...spread(now.figures[name])],
    ]);
    saveTable([["metric", "graph", "mean", "low", "high"], ...rows], `metrics-lam-${lam}`);
  }
}
