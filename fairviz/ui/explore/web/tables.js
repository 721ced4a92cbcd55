// The tables: the lists' figures by group, and the measures that have no card.

function showFigure(cell, figure) {
  setText(cell, figure?.text ?? "…");
  cell.title = figure?.interval ? `95% interval: ${figure.interval}` : (figure?.reason ?? "");
}

const headings = (...texts) => element("tr", {}, ...texts.map((text) => element(text ? "th" : "td", {}, text)));
// A box that scrolls takes the focus, so that the arrow keys can move it.
const scrolling = (table) => element("div", { class: "scrolls", tabindex: 0 }, table);

const EXPOSURE = "Exposure is the places that the group gets over those that a lottery would give it.";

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
      element("tr", {}, element("td"), ...titles.map((text) => element("th", { colspan: 2 }, text))),
      headings("", "original", "now", "original", "now"),
    );
    const about = hasItems
      ? "The distance is between what the group is shown and what everybody else is. Recall is how " +
        "many of their held-out items their lists find."
      : `${EXPOSURE} Recall is how many of their held-out links their own lists find.`;
    const body = element("tbody", {}, ...legend(people).map(row));
    this.about = element("span");
    this.root = element(
      "section",
      { class: "groups" },
      element("h3", {}, hasItems ? "Each group of people" : "Each group"),
      element("div", { class: "term" }, this.about),
      scrolling(element("table", {}, head, body)),
      element("p", { class: "solver" }, `${about} A group too small to tell has n/a.`),
    );
  }

  show(now, before, provisional) {
    setText(this.about, `served lists; recall on ${provisional ? "the first test split" : "test splits"}`);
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
    const about = `The places that this group gets in the lists of these ${kind.owners}, divided by those that a ` +
      "lottery among each one's candidates would give it. A pair too small to tell has n/a.";
    this.root = element(
      "section",
      { class: "exposure" },
      element("h3", {}, element("span", {}, kind.hasItems ? "Who is shown which items?" : "Who is suggested to whom?"), help(about)),
      element("div", { class: "term" }, element("span", {}, "exposure in the served lists; 1 is even")),
      scrolling(element("table", {}, ...legend(shown).map(part))),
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

const OF_TRANSPORT = ["cost", "roughness", "strength"];
const SUFFIXES = { di: " (the paper's DI)", auc: " (the paper's AUC)", consistency: " (consistency)" };

// A table of the served lists' figures, and two of those on splits.
class Details {
  // `onCards` need no row. Segregation has one, since its card is of the whole graph.
  constructor(metrics, onCards) {
    this.metrics = metrics;
    this.rows = new Map();
    for (const [name, { title, term, meaning, ideal }] of Object.entries(metrics)) {
      if (onCards.includes(name) && name !== "assortativity") continue;
      const about = help(`${term[0].toUpperCase()}${term.slice(1)}. ${meaning}`);
      const label = element("div", {}, element("span", {}, title + (SUFFIXES[name] ?? "")), about);
      const cells = [element("td"), element("td"), element("td", {}, `${ideal ?? ""}`)];
      this.rows.set(name, element("tr", { "data-row": name }, element("th", { scope: "row" }, label), ...cells));
    }
    this.saver = element("button", { type: "button", onclick: () => this.save() }, "CSV");
    this.about = element("span");
    this.solver = element("p", { class: "solver" });
    this.halves = element("div", { class: "halves" });
    this.root = element(
      "section",
      { class: "details" },
      element("h3", {}, "More measures"),
      element("div", { class: "term" }, this.about, this.saver),
      this.halves,
      this.solver,
    );
  }

  arrange(figures) {
    const [served, splits] = [true, false].map((isServed) =>
      [...this.rows].filter(([name]) => Boolean(figures[name]?.isServed) === isServed).map(([, row]) => row));
    const table = (title, rows) => element("table", {}, element("thead", {}, headings(title, "original", "now", "ideal")), ...rows);
    const onLeft = Math.max(0, Math.floor((splits.length - served.length) / 2));
    const left = [table("Of the served lists", served), onLeft ? table("On test splits", splits.slice(0, onLeft)) : ""];
    this.halves.replaceChildren(element("div", {}, ...left), table("On test splits", splits.slice(onLeft)));
  }

  show(now, before, frame, { stop, provisional, splits, transports, isFinal }) {
    this.shown = { now, before, stop };
    this.saver.disabled = !isFinal;
    if (before && !this.halves.firstChild) this.arrange(before.figures);
    const basis = provisional ? "provisional: the first test split" : splits === 1 ? "1 test split" : `means over ${splits} test splits`;
    setText(this.about, `${basis}; each is trained on 80% of the links`);
    const reasons = new Set();
    for (const [name, row] of this.rows) {
      row.hidden = !transports && OF_TRANSPORT.includes(name);
      if (row.hidden) continue;
      row.classList.toggle("warned", Boolean(now?.cautions.some(({ metric }) => metric === name)));
      [before, now].forEach((side, at) => {
        const figure = side?.figures[name];
        showFigure(row.cells[at + 1], figure);
        if (figure?.reason) reasons.add(figure.reason);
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
    const { now, before, stop } = this.shown;
    const spread = ({ mean, low, high }) => [mean, low, high];
    // The names are those of Download's table of metrics.
    const row = (name, stage, figure) => [figure.isServed ? `served_${name}` : name, stage, ...spread(figure)];
    const rows = Object.keys(this.metrics).flatMap((name) => [
      row(name, "original", before.figures[name]),
      row(name, "repaired", now.figures[name]),
    ]);
    saveTable([["metric", "graph", "mean", "low", "high"], ...rows], `metrics${stop?.suffix ?? ""}`);
  }
}
