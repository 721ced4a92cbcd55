// The figures of a fix to the lists, from explore/reranking.py: worth, prices, lists, load and costs.

class Loads extends Panel {
  // content: curve, most, bounds (as [label, load]), who, colours and theme.
  box() {
    return { left: 34, top: 26, width: this.width - 40, height: this.height - 48 };
  }

  at(rank, load) {
    const { left, top, width, height } = this.box();
    return [left + (rank / this.content.curve.count) * width, top + height * (1 - load / this.content.most)];
  }

  paint(context) {
    const { curve, most, bounds, who, colours, theme } = this.content;
    const { left, top, width, height } = this.box();
    const level = (load) => [this.at(0, load), this.at(curve.count, load)];
    Object.assign(context, { textAlign: "right", fillStyle: theme.text });
    for (let step = 0; step <= 4; step++) {
      paintLine(context, level((most * step) / 4), "#8882", 1);
      context.fillText(whole((most * step) / 4), left - 4, level((most * step) / 4)[0][1]);
    }
    context.fillText("least", left + width, top + height + 14);
    context.textAlign = "left";
    context.fillText("most suggested", left, top + height + 14);
    context.textAlign = "center";
    context.fillText(fitted(context, who, width - 180), left + width / 2, top + height + 14);

    const [before, now] = curve.loads.map((loads) =>
      loads.flatMap((load, at) => [this.at(curve.ranks[at], load), this.at(curve.ranks[at] + 1, load)]));
    context.beginPath();
    for (const point of [...now, ...level(0).reverse()]) context.lineTo(...point);
    Object.assign(context, { fillStyle: colours.repaired, globalAlpha: 0.15 }).fill();
    context.globalAlpha = 1;
    const styles = [[colours.original, 2, [5, 3]], [colours.repaired, 2.5]];
    const limit = [theme.text, 1, [2, 3]];
    const drawn = bounds.filter(([, load]) => load <= most);
    for (const [, load] of drawn) paintLine(context, level(load), ...limit);
    [before, now].forEach((points, stage) => paintLine(context, points, ...styles[stage]));
    const stroke = (style) => (x, y) => paintLine(context, [[x, y], [x + 16, y]], ...style);
    paintKey(context, [
      ...styles.map((style, stage) => [stroke(style), STAGES[stage]]),
      ...drawn.map(([label, load]) => [stroke(limit), `${label} ${whole(load)}`]),
    ], 9, theme);
  }

  place(point) {
    const { ranks, loads } = this.content.curve;
    return this.at(ranks[point] + 0.5, loads[1][point]);
  }

  locate(x) {
    const { left, width } = this.box();
    const count = this.content.curve.ranks.length;
    return clamp(Math.floor(((x - left) / width) * count), 0, count - 1);
  }

  move(point, right) {
    return point == null ? 0 : clamp(point + right, 0, this.content.curve.ranks.length - 1);
  }

  describe(point) {
    const { ranks, loads, count } = this.content.curve;
    return [
      `Rank ${whole(ranks[point] + 1)} of ${whole(count)} by load`,
      `In ${counted(loads[0][point], "list")} without a fix, and ${whole(loads[1][point])} now`,
    ];
  }

  table() {
    const { ranks, loads } = this.content.curve;
    return [["rank", ...STAGES], ...ranks.map((rank, at) => [rank + 1, loads[0][at], loads[1][at]])];
  }
}

class Costs {
  constructor() {
    const about =
      "A limit's cost is the worth that the lists would gain without it, while the other limits stay. " +
      "The costs therefore need not add up to the whole loss, which a full bar stands for.";
    this.text = element("p");
    this.rows = element("div");
    this.root = element(
      "section",
      { class: "costs" },
      element("h3", {}, element("span", {}, "What do the limits cost?"), help(about)),
      element("div", { class: "term" }, element("span", {}, "worth given up, and the gap to the bound")),
      this.rows,
      this.text,
    );
  }

  show(costs, waiting) {
    setText(this.text, costs?.text ?? waiting);
    if (costs === this.shown) return;
    this.shown = costs;
    const row = ({ name, text, share }) =>
      element("div", { class: "cost" }, element("span", {}, name), element("b", {}, text),
        element("div", {}, element("i", { style: `width: ${100 * clamp(share, 0, 1)}%` })));
    this.rows.replaceChildren(...(costs?.limits ?? []).map(row));
  }
}

class Reranking {
  constructor(kind, render) {
    const sides = `Rows are the ${kind.owners} who get a list: by group, and then the best linked first. ` +
      "Columns are the candidates: by group, and then the most suggested first.";
    this.worth = new Heatmap("worth", "", "",
      `${sides} Only the leading candidates of each are drawn, and a cell has the colour of its best pair.`);
    this.prices = new Heatmap("prices", "2 · What must a pair pay?", "dual prices",
      "Each limit puts a price on the pairs that it must hold back, and pays those that it must draw in. " +
      "Even groups price whole blocks, and a limit on the load prices single columns. Each list then takes " +
      "its best by worth less price, and a last exact step settles the close calls.");
    this.chosen = new Heatmap("chosen", "", "",
      `${sides} A cell is violet if the fix brought in at least half of its places.`);
    this.loads = new Loads("loads", "How many lists is each in?", "load of",
      "A candidate's load is the number of lists that hold it. Each curve is sorted by itself, so one rank " +
      "need not be the same candidate on both. Even groups can put a heavy load on a few.");
    this.picker = element("select", { "aria-label": "The group whose load is shown", onchange: render });
    this.loads.term.after(this.picker);
    this.costs = new Costs();
  }

  label({ hasPrices }) {
    if (hasPrices) this.worth.label("1 · What is each pair worth?", "worth, from the model's scores");
    else this.worth.label("1 · What does the model prefer?", "scores");
    this.chosen.label(`${hasPrices ? 3 : 2} · Who is suggested to whom?`, "the chosen lists");
  }

  // `stop` names the slider's value, and `waiting` words the wait for each payload.
  show({ worth, choice, costs, stop, theme, data, waiting }) {
    const { groups, colours, fix, kind } = data;
    this.label(fix);
    const roles = ["Gets the list, ", "Candidate, "];
    const matrix = () => ({ theme, groups, roles, names: worth.names, rows: worth.axis, columns: worth.columns });
    const amount = (value) => (worth.unit ? `${percent(value / worth.unit)} of an average place` : `${number(value)} in score`);
    const span = () => worth.range[1] - worth.range[0] || Math.abs(worth.range[1]) || 1;

    this.worth.show([worth, theme], waiting.worth, () => ({
      ...matrix(),
      values: worth.values.map((value, cell) => (worth.hasPair[cell] ? value : NaN)),
      ramp: "links",
      shade: (value) => (isNaN(value) ? 0 : tint(Math.max(1e-6, (value - worth.range[0]) / span()))),
      ends: ["low", "high"],
      say: (value, pairs) => (isNaN(value) ? "No leading candidate" : `${pairs > 1 ? "Best pair" : "This pair"}: ${amount(value)}`),
      caption: `Rows get a list, and columns are their candidates.${poolingNote(worth.axis, worth.columns)}`,
    }));
    const moving = [worth, choice, theme];
    this.prices.show([...moving, choice?.prices], waiting.choice, () => ({
      ...matrix(),
      stop,
      values: choice.prices,
      ramp: "change",
      // The scale is set by the worth, so that it holds still during a drag.
      shade: (price) => 0.5 - (Math.sign(price) * Math.min(1, Math.abs(price) / span()) ** 0.5) / 2,
      ends: ["held back", "drawn in"],
      say: (price, pairs) => (price ? `${price > 0 ? "Pays" : "Is paid"} ${amount(Math.abs(price))}${pairs > 1 ? ", on average" : ""}` : "No price"),
      caption: choice.prices.some(Boolean) ? "Each list takes its best pairs, once the price is taken off their worth." : "No pair has a price here.",
    }));
    this.chosen.show(moving, waiting.choice, () => {
      const [places, brought] = [choice.places, choice.brought].map((counts) => counts.map(Math.round));
      const filled = places.filter(Boolean).sort();
      const full = filled[Math.floor(0.95 * (filled.length - 1))];
      const { placeCount, broughtCount } = choice;
      const how = fix.hasPrices ? "" : " It sets no prices.";
      return {
        ...matrix(),
        stop,
        values: places,
        ramp: "chosen",
        shade: (count, cell) => 0.5 + ((2 * brought[cell] >= count ? 1 : -1) * tint((count / full) ** 0.5)) / 2,
        ends: ["kept", "brought in"],
        say: (count, _, cell) => (count ? `${counted(count, "place")}, ${whole(brought[cell])} brought in by the fix` : "Not suggested"),
        caption: broughtCount
          ? `The fix brought in ${whole(broughtCount)} of the ${counted(placeCount, "place")} (${percent(broughtCount / placeCount)}).${how}`
          : `Every one of the ${counted(placeCount, "place")} is the model's own choice.`,
      };
    });

    const everyone = kind.hasItems ? "all items" : "everyone";
    const names = choice?.loads.map(({ group }) => groups[group]?.name ?? everyone);
    if (names && String(names) !== this.names) {
      this.names = String(names);
      this.picker.replaceChildren(...names.map((name) => element("option", {}, name)));
    }
    this.loads.show([choice, theme, this.picker.selectedIndex], waiting.choice, () => {
      const curve = choice.loads[this.picker.selectedIndex];
      const { loads, means, never, count, group } = curve;
      const mean = group === null ? "" : ` The mean goes from ${means[0].toFixed(1)} to ${means[1].toFixed(1)}.`;
      return {
        theme, colours, stop, curve,
        who: counted(count, "candidate"),
        bounds: data.loadLimits,
        most: 4 * Math.ceil(roundUp(Math.max(4, loads[0][0], loads[1][0]) / 4, [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])),
        caption: `The most suggested is in ${counted(loads[0][0], "list")} without a fix, and in ${whole(loads[1][0])} now.` +
          `${mean} In no list: ${whole(never[0])} without a fix, and ${whole(never[1])} now.`,
      };
    });
    this.costs.show(costs, waiting.costs);
  }
}
