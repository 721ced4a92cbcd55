// The charts of one kind of graph: the glass ceiling, and the items whose audiences differ.
// explore/charts.py gives each pair of values as [without a fix, now].

const LUCK_SHADE = "#8883";

// A line of [draw(x, y), text] entries that explain a chart's marks.
function paintKey(context, entries, y, theme) {
  let x = 0;
  context.textAlign = "left";
  for (const [draw, text] of entries) {
    context.save();
    draw(x, y);
    context.restore();
    context.fillStyle = theme.text;
    context.fillText(text, x + 20, y);
    x += 32 + context.measureText(text).width;
  }
}

function paintLine(context, points, colour, width, dash = []) {
  context.save();
  Object.assign(context, { strokeStyle: colour, lineWidth: width }).setLineDash(dash);
  context.beginPath();
  for (const point of points) context.lineTo(...point);
  context.stroke();
  context.restore();
}

function paintBox(context, colour, ...box) {
  context.fillStyle = colour;
  context.fillRect(...box);
}

class Ceiling extends Panel {
  // content: chart, lines ([stage][group][top]), group, groups, colours, changes and noun.
  box() {
    return { left: 36, top: 26, width: this.width - 40, height: this.height - 62 };
  }

  at(top, share) {
    const { left, top: y, width, height } = this.box();
    const { chart, most } = this.content;
    return [left + ((top + 0.5) / chart.tops.length) * width, y + height * (1 - share / most)];
  }

  paint(context) {
    const { chart, lines, group, groups, colours, theme, changes, most } = this.content;
    const { left, top, width, height } = this.box();
    const { colour } = groups[group];
    Object.assign(context, { textAlign: "right", fillStyle: theme.text });
    for (let step = 0; step <= 4; step++) {
      const y = this.at(0, (most * step) / 4)[1];
      paintLine(context, [[left, y], [left + width, y]], "#8882", 1);
      context.fillText(percent((most * step) / 4), left - 4, y);
    }
    context.textAlign = "center";
    context.fillText("top", 14, top + height + 14);
    context.fillText("nodes", 16, top + height + 28);
    chart.tops.forEach((share, at) => {
      const [x] = this.at(at, 0);
      const size = chart.sizes[at].toLocaleString("en", { notation: chart.sizes[at] > 9999 ? "compact" : "standard" });
      context.fillText(share < 1 ? percent(share) : "all", x, top + height + 14);
      context.fillText(size + (chart.sizes[at] < chart.fewest ? "*" : ""), x, top + height + 28);
    });
    const [low, high] = [0, 1].map((end) => chart.luck[group].map((range, at) => this.at(at, range[end])));
    context.beginPath();
    for (const point of [...low, ...high.reverse()]) context.lineTo(...point);
    Object.assign(context, { fillStyle: LUCK_SHADE }).fill();
    const even = this.at(0, chart.shares[group])[1];
    paintLine(context, [[left, even], [left + width, even]], theme.text, 1);

    const styles = [[colours.original, 2, [5, 3]], [colour, 2.5, []]].slice(0, changes ? 2 : 1);
    styles.forEach((style, stage) => {
      const points = lines[stage][group].map((share, at) => this.at(at, share));
      paintLine(context, points, ...style);
      points.forEach(([x, y], at) => {
        traceMarker(context, "circle", x, y, 3.5);
        Object.assign(context, { fillStyle: chart.sizes[at] < chart.fewest ? theme.paper : style[0] }).fill();
        Object.assign(context, { strokeStyle: style[0], lineWidth: 1.5 }).stroke();
      });
    });
    const stroke = (style) => (x, y) => paintLine(context, [[x, y], [x + 16, y]], ...style);
    paintKey(context, [
      ...styles.map((style, stage) => [stroke(style), stage && this.content.isOfLinks ? "fixed graph" : STAGES[stage]]),
      [stroke([theme.text, 1]), "all nodes"],
      [(x, y) => paintBox(context, LUCK_SHADE, x, y - 6, 16, 12), "luck"],
    ], 9, theme);
  }

  place(top) {
    return this.at(top, this.content.lines[1][this.content.group][top]);
  }

  locate(x) {
    const { left, width } = this.box();
    const count = this.content.chart.tops.length;
    return clamp(Math.floor(((x - left) / width) * count), 0, count - 1);
  }

  move(top, right) {
    return top == null ? 0 : clamp(top + right, 0, this.content.chart.tops.length - 1);
  }

  describe(top) {
    const { chart, lines, group, groups, noun } = this.content;
    const [low, high] = chart.luck[group][top].map(percent);
    return [
      `${groups[group].name} among the ${whole(chart.sizes[top])} ${noun}`,
      `${percent(lines[0][group][top])} without a fix, ${percent(lines[1][group][top])} ${this.content.isOfLinks ? "in the fixed graph" : "now"}`,
      `${percent(chart.shares[group])} of the linked nodes; luck gives ${low} to ${high}`,
      ...(chart.sizes[top] < chart.fewest ? ["Too few nodes to mean much"] : []),
    ];
  }

  table() {
    const { chart, lines, groups } = this.content;
    const row = ({ name }, group) => (share, top) => [
      name, share, chart.sizes[top], lines[0][group][top], lines[1][group][top],
      chart.shares[group], ...chart.luck[group][top],
    ];
    return [
      ["group", "top", "nodes", "original", this.content.isOfLinks ? "fixed_graph" : "now", "share_of_all", "luck_low", "luck_high"],
      ...groups.flatMap((group, at) => chart.tops.map(row(group, at))),
    ];
  }
}

class Gaps extends Panel {
  // content: rows, groups (of people), colours, changes, amount(rate) and unit.
  box() {
    const left = Math.min(0.42 * this.width, 170);
    const step = Math.min(30, (this.height - 62) / Math.max(1, this.content.rows.length));
    return { left, top: 42, width: this.width - left - 2, step };
  }

  paint(context) {
    const { rows, groups, colours, theme, changes, most, amount, unit } = this.content;
    const { left, top, width, step } = this.box();
    const middle = left + width / 2;
    const length = (gap) => (clamp(gap / most, -1, 1) * width) / 2;
    const isPair = groups.length === 2;
    const stages = changes ? [0, 1] : [0];
    const depth = (step - 5) / stages.length;
    rows.forEach(({ name, group, gaps, luck, isLater }, at) => {
      const y = top + at * step;
      for (const stage of stages) {
        const colour = groups[isPair && gaps[stage] < 0 ? 0 : group].colour;
        const start = y + 2 + stage * depth;
        paintBox(context, LUCK_SHADE, middle - length(luck[stage]), start, 2 * length(luck[stage]), depth);
        paintBox(context, stage ? colours.repaired : colours.original, middle, start + 1.5, length(gaps[stage]), depth - 3);
        if (isPair || stage) continue;
        traceMarker(context, groups[group].symbol, left - 8, y + step / 2, 4);
        Object.assign(context, { fillStyle: colour }).fill();
      }
      Object.assign(context, { fillStyle: theme.text, textAlign: "left" });
      const about = isPair ? "" : fitted(context, groups[group].name, left / 3);
      const room = left - (isPair ? 4 : 22 + context.measureText(about).width);
      context.fillText(fitted(context, /^\d+$/.test(name) ? `no. ${name}` : name, room), 0, y + step / 2);
      context.textAlign = "right";
      context.fillText(about, left - 16, y + step / 2);
      if (isLater && !rows[at - 1]?.isLater) paintLine(context, [[0, y], [this.width, y]], "#888", 1, [2, 3]);
    });
    const bottom = top + rows.length * step;
    paintLine(context, [[middle, top], [middle, bottom]], theme.text, 1);
    const sides = isPair ? groups.map(({ name }) => `more to “${name}”`) : ["less than others", "more than others"];
    sides.forEach((text, side) => {
      context.textAlign = side ? "left" : "right";
      context.fillText(fitted(context, text, width / 2 - 4), middle + (side ? 4 : -4), top - 12);
      context.textAlign = side ? "right" : "left";
      context.fillText(amount(most), left + side * width, bottom + 10);
    });
    context.textAlign = "center";
    context.fillText("0", middle, bottom + 10);
    context.textAlign = "left";
    context.fillText(fitted(context, unit, left - 6), 0, bottom + 10);
    if (isPair) groups.forEach(({ colour }, side) => paintBox(context, colour, left + (side * width) / 2, top - 4, width / 2, 3));
    const patch = (colour, size) => (x, y) => paintBox(context, colour, x, y - size / 2, 16, size);
    paintKey(context, [
      ...stages.map((stage) => [patch(stage ? colours.repaired : colours.original, 7), STAGES[stage]]),
      [patch(LUCK_SHADE, 12), "luck"],
    ], 9, theme);
  }

  place(row) {
    const { left, top, width, step } = this.box();
    return [left + width / 2, top + (row + 0.5) * step];
  }

  locate(x, y) {
    const row = Math.floor((y - this.box().top) / this.box().step);
    return this.content.rows[row] ? row : null;
  }

  move(row, right, down) {
    const count = this.content.rows.length;
    return count ? clamp(row == null ? 0 : row + down, 0, count - 1) : null;
  }

  others(group) {
    const { groups } = this.content;
    return groups.length === 2 ? groups[1 - group].name : "everybody else";
  }

  describe(row) {
    const { rows, groups, amount, measure } = this.content;
    const { name, group, rates, gaps, luck } = rows[row];
    const line = (stage, at) =>
      `${stage}: ${groups[group].name} ${amount(rates[at])}, ${this.others(group)} ${amount(Math.max(0, rates[at] - gaps[at]))}` +
      ` (${Math.abs(gaps[at]) > luck[at] ? "beyond" : "within"} luck)`;
    return [name, measure, ...["Without a fix", "Now"].map(line)];
  }

  table() {
    const { rows, groups } = this.content;
    const line = ({ name, group, rates, gaps, luck }) =>
      STAGES.map((stage, at) => [name, stage, groups[group].name, rates[at], rates[at] - gaps[at], luck[at]]);
    return [["name", "stage", "group", "places_per_list", "others_places_per_list", "gap_by_luck"], ...rows.flatMap(line)];
  }
}

const STAGES = ["original", "now"];

// The least of `steps`, times a power of ten, that holds `value`.
function roundUp(value, steps) {
  const unit = 10 ** Math.floor(Math.log10(value || 1));
  return unit * steps.find((step) => step * unit >= value * 0.9999);
}

class Charts {
  constructor({ kind, groups }, render) {
    this.panels = kind.hasItems ? this.ofItems(kind) : this.ofFollowers(groups, render);
    this.exposure = kind.hasItems && !kind.hasItemGroups ? null : new ExposureTable(groups, kind);
    const parts = [...Object.values(this.panels), this.exposure].filter(Boolean);
    this.root = element("div", { class: "charts" }, ...parts.map((part) => part.root));
  }

  ofItems({ hasCategories }) {
    const about = (noun) =>
      `The ${noun} with the widest gaps without a fix, and under a dotted line any others that are among ` +
      `the widest now. Among many ${noun} some always differ, so the band is the widest gap that any of them ` +
      "gets when people are put into groups at random. Only 1 such draw in 20 goes beyond it.";
    const panel = (name, title) => new Gaps(name, title, "in the served lists", about(name));
    const items = panel("items", "Items whose audiences differ most");
    return hasCategories ? { items, categories: panel("categories", "Categories that differ most") } : { items };
  }

  ofFollowers(groups, render) {
    const about = (what) =>
      `A group's share of the nodes ${what}. Without a glass ceiling it is near the group's share of all ` +
      "nodes with links. The band holds 19 in 20 tops of the same size that are drawn at random.";
    const panels = {
      followed: new Ceiling("followed", "Who is most followed?", "share of", about("with the most followers") +
        " A fix changes nobody's real followers. In the fixed graph, a weakened or faint link counts as part of a follower."),
      suggested: new Ceiling("suggested", "Who is most suggested?", "share of", about("that stand in the most lists")),
    };
    this.pickers = Object.values(panels).map((panel) => {
      const picker = element("select", {
        "aria-label": "The group whose share is shown",
        onchange: () => ((this.group = picker.selectedIndex), render()),
      }, ...groups.map(({ name }) => element("option", {}, name)));
      panel.term.after(picker);
      return picker;
    });
    return panels;
  }

  show({ chart, now, before, stop, theme, data, waiting }) {
    const { colours, fix, kind } = data;
    const groups = data.groups.filter(({ isItems }) => !isItems);
    this.exposure?.show(now, before);
    if (chart && this.pickers) {
      this.group ??= chart.lowest;
      for (const picker of this.pickers) picker.selectedIndex = this.group;
    }
    for (const [name, panel] of Object.entries(this.panels)) {
      const changes = name === "followed" ? fix.changesGraph : fix.changesLists;
      panel.show([chart, theme, fix.title, this.group ?? 0], waiting, () => ({
        theme, groups, colours, changes, stop,
        ...(kind.hasItems ? gapsContent(name, chart[name], changes) : ceilingContent(name, chart, this.group, groups, changes)),
      }));
    }
  }
}

function gapsContent(name, { rows, beyond, count }, changes) {
  // The scale is set without the fix, so that it holds still during a drag, unless a gap outgrows it.
  const widest = Math.max(0, ...rows.flatMap(({ gaps, luck }) => [...gaps.map(Math.abs), luck[0]]));
  const words = name === "items"
    ? { amount: percent, unit: "gap in audience", measure: "Share of people who are shown it" }
    : { amount: (rate) => `${+rate.toFixed(2)}`, unit: "gap in places per list", measure: "Places in a list, on average" };
  return {
    rows,
    ...words,
    most: roundUp(widest, [1, 1.5, 2, 3, 4, 5, 6, 8, 10]),
    caption: `Gaps beyond luck: ${beyond[0] ? whole(beyond[0]) : "none"} of the ${whole(count)} ${name}` +
      (changes ? ` without a fix, and ${beyond[1] ? whole(beyond[1]) : "none"} now.` : "."),
  };
}

function ceilingContent(name, chart, group, groups, changes) {
  const [lines, isOfLinks] = [chart[name], name === "followed"];
  // The sentence is about the highest top that is large enough, if any is.
  const top = chart.sizes.slice(0, -1).findIndex((size) => size >= chart.fewest);
  const judged = (stage) => {
    const [share, [low, high]] = [lines[stage][group][top], chart.luck[group][top]];
    return `${percent(share)} (${share < low - 1e-9 || share > high + 1e-9 ? "beyond" : "within"} luck)`;
  };
  const shares = top < 0 ? "" :
    `“${groups[group].name}” is ${percent(chart.shares[group])} of the linked nodes. Of the ${whole(chart.sizes[top])} ` +
    `most ${name} it ${!changes ? `is ${judged(0)}` : isOfLinks
      ? `is ${judged(0)}, and ${judged(1)} in the fixed graph` : `was ${judged(0)} and is now ${judged(1)}`}.`;
  const few = chart.sizes[0] < chart.fewest ? " * Too few nodes to mean much." : "";
  const listed = Math.min(...chart.listed);
  const ties = listed < chart.sizes.at(-2) ? ` Past the top ${whole(listed)}, some nodes are in no list, and tie.` : "";
  const highest = Math.max(...["followed", "suggested"].flatMap((one) => chart[one].flatMap((stage) => stage[group])),
    ...chart.luck[group].flat());
  return {
    chart, lines, group, isOfLinks,
    noun: `most ${name}`,
    most: [0.04, 0.08, 0.2, 0.4, 0.6, 0.8].find((most) => most >= highest) ?? 1,
    caption: shares + few + (name === "suggested" ? ties : ""),
  };
}
