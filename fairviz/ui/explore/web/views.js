// What each figure shows, in which colours, and what it says about itself.

// The faintest entry still gets this much of the ramp, so that a sparse matrix never looks blank.
const tint = (share) => (share > 0 ? 0.14 + 0.86 * Math.min(1, share) : 0);

// The weight that gets the darkest colour; before and after share it.
function heavyWeight(scene) {
  if (!scene.heavy) {
    const present = scene.original.values.filter((value) => value > 0).sort();
    scene.heavy = present[Math.floor(0.95 * (present.length - 1))];
  }
  return scene.heavy;
}

function poolingNote(...axes) {
  const [rows, columns] = axes.map((axis) => Math.max(...axis.sizes));
  return rows * columns > 1 ? ` Each cell pools up to ${whole(rows)} × ${whole(columns)} nodes.` : "";
}

class Views {
  constructor(shared) {
    this.cost = new Heatmap("cost", "1 · How unlike are they?", "cost matrix",
      "The distance between two nodes' links. It is the same at every λ; what moves is the dots, " +
      "the matches that carry at least a tenth of a row.");
    this.coupling = new Heatmap("coupling", "2 · Who is matched with whom?", "coupling",
      "Optimal transport pairs each node with similar nodes of the other group, or with more " +
      "groups with points of their common barycenter. Each row sums to 100%. The scale is logarithmic.");
    this.repaired = new Heatmap("repaired", "3 · Links after repair", "repaired adjacency",
      "Each node keeps part of its own links and borrows the rest from its matches. Nodes are " +
      "ordered by group, then community. Blocks off the diagonal are links across groups.");
    this.original = new Heatmap("original", "Links before repair", "original adjacency",
      "The graph as it was loaded, in the same order and colours as the repaired one.");
    this.change = new Heatmap("change", "What changed", "repaired less original",
      "Weight moves from a node's own links to the borrowed ones.");
    this.network = new Nodes(shared, "network", "The network", "added links dashed",
      "The original links are solid grey. The layout is the original graph's at every λ.");
    const picture = "Each node's vector as the model learned it, flattened to two dimensions. " +
      "Nearby nodes are suggested to each other. Before and after share their axes.";
    this.before = new Nodes(shared, "before", "What the model sees: before", "embedding", picture);
    this.after = new Nodes(shared, "after", "What the model sees: after", "embedding", picture);
  }

  // `waiting(id)` words the wait for a payload; `matching` is the place of the group picked.
  show({ scene, frame, before, after, matching, lam, theme, data, waiting }) {
    const { groups, colours } = data;
    const base = { theme, groups, names: scene?.names };
    const pair = scene?.matchings[matching];
    const matched = () => ({
      ...base,
      lam,
      rows: pair.rows,
      columns: pair.columns,
      columnTitle: scene.barycenter && "barycenter of all groups",
    });
    const block = scene?.blocks > 1 ? ` Block 1 of ${whole(scene.blocks)}.` : "";
    const moving = [scene, frame, theme, groups, matching];

    this.cost.show(moving, waiting.frame, () => {
      const [least, most] = pair.range;
      return {
        ...matched(),
        values: pair.cost,
        dots: frame.couplings[matching].values,
        ramp: "cost",
        shade: (value) => Math.sqrt(Math.max(0, value - least) / (most - least || 1)),
        ends: [`alike ${number(least)}`, `${number(most)}+ unlike`],
        say: (value, pooled) => `${pooled ? "Mean distance" : "Distance"} ${number(value)}`,
        caption: `Dots mark the main matches. Matched nodes are ${number(frame.cost)} apart on average.${block}`,
      };
    });
    this.coupling.show(moving, waiting.frame, () => ({
      ...matched(),
      ...frame.couplings[matching],
      ramp: "match",
      shade: (value) => (value > 0 ? tint(Math.max(1e-6, 1 + Math.log10(value) / 2.5)) : 0),
      ends: ["none", "100% of a row"],
      say: (value) => (value ? `${percent(value)} of the match` : "Not matched"),
      caption: `A larger λ spreads each match over more nodes.${poolingNote(pair.rows, pair.columns)}${block}`,
    }));

    const square = () => ({ ...base, rows: scene.axis, columns: scene.axis });
    const links = () => {
      const heavy = heavyWeight(scene);
      return {
        ...square(),
        ramp: "links",
        shade: (value) => tint((value / heavy) ** 0.6),
        ends: ["no link", `weight ${number(heavy)}+`],
        say: (value, pooled) => (value ? `${pooled ? "Mean weight" : "Weight"} ${number(value)}` : "No link"),
      };
    };
    this.repaired.show(moving, waiting.frame, () => ({
      ...links(),
      ...frame.repaired,
      lam,
      caption: `${whole(frame.addedCount)} links added.${poolingNote(scene.axis, scene.axis)}`,
    }));
    this.original.show([scene, theme, groups], waiting.scene, () => ({
      ...links(),
      ...scene.original,
      caption: "The more the links keep to the blocks on the diagonal, the more segregated the groups.",
    }));
    this.change.show(moving, waiting.frame, () => {
      const heavy = heavyWeight(scene) / 2;
      const was = scene.original.values;
      // Values carry three digits, so a smaller difference is rounding and no change.
      const change = (value, cell) => (Math.abs(value - was[cell]) > was[cell] / 500 ? value - was[cell] : 0);
      return {
        ...square(),
        lam,
        values: frame.repaired.values.map(change),
        ramp: "change",
        shade: (value) => 0.5 + (Math.sign(value) * tint((Math.abs(value) / heavy) ** 0.6)) / 2,
        ends: [`lost ${number(heavy)}`, `gained ${number(heavy)}`],
        say: (value) => (value ? `${value > 0 ? "Gained" : "Lost"} ${number(Math.abs(value))}` : "No change"),
        caption: "Original links give up some weight, and borrowed links gain it.",
      };
    });

    const nodes = { theme, groups, scene, colours };
    const total = scene?.axis.sizes.reduce((sum, size) => sum + size);
    const sample = scene?.nodes.length < total ? ` A sample of ${whole(scene.nodes.length)} nodes.` : "";
    this.network.show(moving, waiting.frame, () => {
      const drawn = frame.added.length / 2;
      const which = drawn < frame.addedCount ? `The ${whole(drawn)} strongest of` : "All";
      const added = frame.addedCount ? `${which} ${whole(frame.addedCount)} added links.` : "No link is added.";
      return {
        ...nodes,
        lam,
        points: scene.places,
        extent: scene.places,
        links: scene.links,
        added: frame.added,
        caption: added + (sample || (scene.allLinks ? "" : " A sample of the original ones.")),
      };
    });
    this.before.show([scene, before, theme, groups], waiting.before, () => ({
      ...nodes,
      points: before.points,
      extent: before.points,
      caption: `${data.model}.${sample}`,
    }));
    this.after.show([scene, before, after, theme, groups], waiting.after, () => ({
      ...nodes,
      lam,
      points: after.points,
      extent: before.points,
      caption: "Where the groups overlap, the model can no longer tell them apart.",
    }));
  }
}
