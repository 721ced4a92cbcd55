// The tables: the lists' figures by group, and the measures that have no card.

function showFigure(cell, figure) {
  setText(cell, figure?.text ?? "…");
  cell.title = figure?.interval ? `95% interval: ${figure.interval}` : (figure?.reason ?? "");
}

const headings = (...texts) => element("tr", {}, ...texts.map((text) => element("th", {}, text)));

const EXPOSURE = "Exposure is how often the group's nodes are suggested, where 1 is its fair share.";

class GroupTable {
  constructor(groups, { hasItems, isSymmetric }) {
    this.first = hasItems ? "distance" : "exposure";
    const people = groups.filter(({ isItems }) => !isItems);
    this.cells = people.map(() => Array.from({ length: 4 }, () => element("td")));
    const row = (label, at) => element("tr", {}, element("th", { scope: "row" }, label), ...this.cells[at]);
    const titles = hasItems
      ? ["distance above chance", "recall"]
      : isSymmetric ? ["exposure", "recall"] : ["suggested: exposure", "as followers: recall"];
    const head = element(
      "thead",
      {},
      element("tr", {}, element("th"), ...titles.map((text) => element("th", { colspan: 2 }, text))),
      headings("", "original", "now", "original", "now"),
    );
    const about = hasItems
      ? "The distance is between what the group is shown and what everybody else is. Recall is how " +
        "many of their held-out items their lists find."
      : `${EXPOSURE} Recall is how many of their held-out links their own lists find.`;
    const body = element("tbody", {}, ...legend(people).map(row));
    this.root = element(
      "section",
      { class: "groups" },
      element("h3", {}, hasItems ? "Each group of people" : "Each group"),
      element("div", { class: "term" }, element("span", {}, "in the test splits")),
      element("div", { class: "scrolls" }, element("table", {}, head, body)),
      element("p", { class: "solver" }, `${about} A group too small to tell has n/a.`),
    );
  }

  show(now, before) {
    const columns = [before?.[this.first], now?.[this.first], before?.recall, now?.recall];
    this.cells.forEach((cells, group) => cells.forEach((cell, at) => showFigure(cell, columns[at]?.[group])));
  }
}

// How often each group is suggested: to everyone, and to each group of those who get lists.
class ExposureTable {
  constructor(groups, kind) {
    const owners = groups.filter(({ isItems }) => !isItems);
    const shown = kind.hasItems ? groups.filter(({ isItems }) => isItems) : groups;
    const audiences = [`all ${kind.owners}`, ...owners.map(({ name }) => `“${name}”`)];
    this.cells = shown.map(() => audiences.map(() => [element("td"), element("td")]));
    const part = (label, group) =>
      element(
        "tbody",
        {},
        element("tr", {}, element("th", { scope: "rowgroup" }, label), ...STAGES.map((stage) => element("th", {}, stage))),
        ...audiences.map((name, at) =>
          element("tr", {}, element("th", { scope: "row" }, `shown to ${name}`), ...this.cells[group][at])),
      );
    const about = "How often a candidate of this group gets into the lists of these " +
      `${kind.owners}, divided by how often any candidate gets into any list. A pair too small to tell has n/a.`;
    this.root = element(
      "section",
      { class: "exposure" },
      element("h3", {}, element("span", {}, kind.hasItems ? "Who is shown which items?" : "Who is suggested to whom?"), help(about)),
      element("div", { class: "term" }, element("span", {}, "exposure in the test splits; 1 is a fair share")),
      element("div", { class: "scrolls" }, element("table", {}, ...legend(shown).map(part))),
    );
  }

  show(now, before) {
    [before, now].forEach((scores, stage) =>
      this.cells.forEach((rows, group) => {
        const figures = scores ? [scores.exposure[group], ...scores.cells[group]] : [];
        rows.forEach((cells, at) => showFigure(cells[stage], figures[at]));
      }));
  }
}

// The cards show these already. Segregation has a row too, since its card is of the whole graph.
const ON_CARDS = ["di_at_k", "distance_above_chance", "recall_ratio", "consistency", "recall_at_k"];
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
      const label = element("div", {}, element("span", {}, words), help(`${term[0].toUpperCase()}${term.slice(1)}. ${meaning}`));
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

  show(now, before, frame, { lam, provisional, splits, transports }) {
    this.shown = { now, before, lam };
    this.saver.disabled = !now || !before || provisional;
    const basis = provisional ? "the first test split" : `means over ${splits === 1 ? "1 test split" : `${splits} test splits`}`;
    setText(this.about, `${basis}, trained on 80% of the links`);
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
