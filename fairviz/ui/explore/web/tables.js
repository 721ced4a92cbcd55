// The tables: the lists' figures by group, and the measures that have no card.

function showFigure(cell, figure) {
  setText(cell, figure?.text ?? "…");
  cell.title = figure?.interval ? `95% interval: ${figure.interval}` : (figure?.reason ?? "");
}

const headings = (...texts) => element("tr", {}, ...texts.map((text) => element("th", {}, text)));

class GroupTable {
  constructor() {
    this.body = element("tbody");
    const pair = (text) => element("th", { colspan: 2 }, text);
    const head = element(
      "thead",
      {},
      element("tr", {}, element("th"), pair("exposure"), pair("recall")),
      headings("", "original", "now", "original", "now"),
    );
    this.root = element(
      "section",
      { class: "groups" },
      element("h3", {}, "Each group"),
      element("div", { class: "term" }, "means over the test splits"),
      element("div", { class: "scrolls" }, element("table", {}, head, this.body)),
      element(
        "p",
        { class: "solver" },
        "Exposure is how often the group's nodes are suggested, where 1 is its fair share. Recall " +
          "is how many of their held-out links their own lists find. A group too small to tell has n/a.",
      ),
    );
  }

  show(now, before, groups) {
    if (groups !== this.groups) {
      this.groups = groups;
      this.cells = groups.map(() => Array.from({ length: 4 }, () => element("td")));
      const row = (label, at) => element("tr", {}, element("th", { scope: "row" }, label), ...this.cells[at]);
      this.body.replaceChildren(...legend(groups).map(row));
    }
    const columns = [before?.exposure, now?.exposure, before?.recall, now?.recall];
    this.cells.forEach((cells, group) => cells.forEach((cell, at) => showFigure(cell, columns[at]?.[group])));
  }
}

// The cards show these already. Segregation has a row too, since its card is of the whole graph.
const ON_CARDS = ["di_at_k", "consistency", "recall_at_k"];
const OF_TRANSPORT = ["cost", "roughness", "strength"];
const SUFFIXES = {
  assortativity: ", in the splits",
  edges_added: ", in the splits",
  di: " (the paper's DI)",
  auc: " (the paper's AUC)",
};

class Details {
  constructor(metrics) {
    this.metrics = metrics;
    this.cells = new Map();
    const rows = Object.entries(metrics).flatMap(([name, { title, term, meaning, ideal }]) => {
      if (ON_CARDS.includes(name)) return [];
      this.cells.set(name, [element("td"), element("td")]);
      const words = title + (SUFFIXES[name] ?? "");
      const label = element("div", {}, element("span", {}, words), help(`${term}. ${meaning}`));
      const cells = [...this.cells.get(name), element("td", {}, `${ideal ?? ""}`)];
      return element("tr", { "data-row": name }, element("th", { scope: "row" }, label), ...cells);
    });
    const table = (part) =>
      element("table", {}, element("thead", {}, headings("", "original", "now", "ideal")), ...part);
    const half = Math.ceil(rows.length / 2);
    this.saver = element("button", { type: "button", onclick: () => this.save() }, "CSV");
    this.about = element("span");
    this.solver = element("p", { class: "solver" });
    this.root = element(
      "section",
      { class: "details" },
      element("h3", {}, "More measures"),
      element("div", { class: "term" }, this.about, this.saver),
      element("div", { class: "halves" }, table(rows.slice(0, half)), table(rows.slice(half))),
      this.solver,
    );
  }

  show(now, before, frame, { lam, splits, transports }) {
    this.shown = { now, before, lam };
    this.saver.disabled = !now || !before;
    setText(this.about, `means over ${splits === 1 ? "1 test split" : `${splits} test splits`}, trained on 80% of the links`);
    const reasons = new Set();
    for (const [name, cells] of this.cells) {
      const row = cells[0].parentElement;
      row.hidden = !transports && OF_TRANSPORT.includes(name);
      if (row.hidden) continue;
      [before, now].forEach((scores, at) => {
        const figure = scores?.figures[name];
        showFigure(cells[at], figure);
        if (figure && figure.mean === undefined) reasons.add(figure.reason);
      });
    }
    const notes = reasons.size ? [`Some figures are n/a: ${[...reasons].join("; ")}.`] : [];
    if (frame?.couplings) {
      notes.push(`The solver ${frame.converged ? "converged" : "did not converge"}.`);
      notes.push(frame.gap ? `Its matching is provably within ${percent(frame.gap)} of the best one.` : "It is exact here.");
    }
    setText(this.solver, notes.join(" "));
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
