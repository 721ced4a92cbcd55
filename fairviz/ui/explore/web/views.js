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
  return rows * columns > 1 ? ` Each cell pools up to ${whole(rows * columns)} pairs.` : "";
}

// Among more nodes, arrowheads only blur the drawing.
const MOST_WITH_ARROWS = 300;
const UNCHANGED = "The graph and the model stay as they are.";

function howChanged({ borrows }, { isWeighted }) {
  if (!borrows) return "The fix makes some links weigh more than others.";
  return isWeighted
    ? "Links are borrowed, and then weighted by the groups of their ends."
    : "Original links give up some weight, and borrowed links gain it.";
}

// What the rows and columns of an adjacency matrix are, and how to read it.
function matrixWords({ hasItems, isSymmetric }) {
  const diagonal = "The more the links keep to the blocks on the diagonal, the more segregated the groups.";
  if (isSymmetric) return { sides: "", reading: diagonal };
  if (hasItems) {
    return { sides: "Rows are people, columns items. ", reading: "The more the groups' rows differ, the more they chose differently." };
  }
  return { sides: "Rows are followers, columns the followed. ", reading: diagonal, roles: ["Follower, ", "Followed, "] };
}

// A weight means little by itself, so it is told in links of the graph's median weight.
function inLinks(weight, scene) {
  const links = Math.abs(weight) / scene.usualWeight;
  return links < 0.995 ? `${percent(links)} of a typical link` : `${number(+links.toFixed(1))} typical link${links < 1.05 ? "" : "s"}`;
}

class Views {
  constructor(shared, kind) {
    const { owner, owners } = kind;
    this.cost = new Heatmap("cost", "1 · How unlike are they?", "cost matrix",
      `The distance between the links of two ${owners}. It is the same at every λ; what moves is the dots, ` +
      "the matches that carry at least a tenth of a row.");
    this.coupling = new Heatmap("coupling", "2 · Who is matched with whom?", "coupling",
      `Optimal transport pairs each ${owner} with similar ${owners} of the other group, or with more ` +
      "groups with a blend of all of them. Each row sums to 100%. The scale is logarithmic.");
    this.repaired = new Heatmap("repaired", "3 · Links after repair", "repaired adjacency",
      "The graph that the model learns from, ordered by group and then by community." +
      (kind.hasItems ? "" : " Blocks off the diagonal are links across groups."));
    this.original = new Heatmap("original", "Links before the fix", "original adjacency",
      "The graph as it was loaded, in the same order and colours as any after a fix.");
    this.change = new Heatmap("change", "What changed", "gains and losses of weight",
      "The weight that each link gains or loses by the fix.");
    this.network = new Nodes(shared, "network", "The network", "added links dashed",
      "The original links are solid grey. The layout is the original graph's at every stop.");
    const picture = `Each ${owner}'s vector, flattened to two dimensions. ` +
      `Nearby ${owners} have similar links. Before and after share their axes.`;
    this.before = new Nodes(shared, "before", "What the model sees: before", "embedding", picture);
    this.after = new Nodes(shared, "after", "What the model sees: after", "embedding", picture);
  }

  label(fix, model) {
    if (fix.transports) this.repaired.label("3 · Links after repair", "repaired adjacency");
    else this.repaired.label("Links after the fix", "what the model learns from");
    const [title, term] = model.hasVectors ? ["What the model sees", "embedding"] : ["The graph's shape", "spectral picture"];
    for (const stage of ["before", "after"]) this[stage].label(fix.changesGraph ? `${title}: ${stage}` : title, term);
    this.original.label(fix.changesGraph ? "Links before the fix" : "The links", "original adjacency");
    this.network.label("The network", fix.changesGraph ? "added links dashed" : "as it was loaded");
  }

  // `waiting(id)` words the wait for a payload; `matching` is the place of the group picked.
  show({ scene, frame, before, after, matching, stop, theme, data, waiting }) {
    const { groups, colours, fix, model, kind } = data;
    const { sides, reading, roles } = matrixWords(kind);
    this.label(fix, model);
    const base = { theme, groups, names: scene?.names };
    const pair = scene?.matchings[matching];
    const matched = () => ({
      ...base,
      stop,
      rows: pair.rows,
      columns: pair.columns,
      columnTitle: scene.blended && "a blend of all groups",
    });
    const block = scene?.blocks > 1 ? ` Block 1 of ${whole(scene.blocks)}.` : "";
    const moving = [scene, frame, theme, groups, matching, fix.title];
    const matches = [...moving, pair, frame?.couplings];

    this.cost.show(matches, waiting.frame, () => {
      const [least, most] = pair.range;
      const dots = frame.couplings[matching].values;
      const share = percent(frame.couplings[matching].cost / pair.meanCost);
      const gain = pair.meanCost ? ` Matched ${kind.owners} are ${share} as unlike as random pairs.` : "";
      return {
        ...matched(),
        values: pair.cost,
        dots,
        ramp: "cost",
        shade: (value) => Math.sqrt(Math.max(0, value - least) / (most - least || 1)),
        ends: ["alike", "unlike"],
        say: (value) => (pair.meanCost ? `${percent(value / pair.meanCost)} as unlike as a random pair` : "Alike"),
        caption: `${dots.some(isDot) ? "Dots mark the main matches." : "No match carries a tenth of a row at this λ."}${gain}${block}`,
      };
    });
    this.coupling.show(matches, waiting.frame, () => ({
      ...matched(),
      ...frame.couplings[matching],
      ramp: "match",
      shade: (value) => (value > 0 ? tint(Math.max(1e-6, 1 + Math.log10(value) / 2.5)) : 0),
      ends: ["none", "100% of a row"],
      say: (value) => (value ? `${percent(value)} of the match` : "Not matched"),
      caption: `A larger λ spreads each match over more ${kind.owners}.${poolingNote(pair.rows, pair.columns)}${block}`,
    }));

    const matrix = () => ({ ...base, roles, rows: scene.axis, columns: scene.columns ?? scene.axis });
    const links = () => {
      const heavy = heavyWeight(scene);
      return {
        ...matrix(),
        ramp: "links",
        shade: (value) => tint((value / heavy) ** 0.6),
        ends: ["no link", "strong link"],
        say: (value, pairs) => (value ? `Worth ${inLinks(value * pairs, scene)}${pairs > 1 ? " in all" : ""}` : "No link"),
      };
    };
    this.repaired.show(moving, waiting.frame, () => ({
      ...links(),
      ...frame.repaired,
      stop,
      caption: `${sides}${whole(frame.addedCount)} links added to the whole graph.` +
        poolingNote(scene.axis, scene.columns ?? scene.axis),
    }));
    this.original.show([scene, theme, groups, fix.title], waiting.scene, () => ({
      ...links(),
      ...scene.original,
      caption: sides + (fix.changesGraph ? reading : UNCHANGED),
    }));
    this.change.show(moving, waiting.frame, () => {
      const heavy = heavyWeight(scene) / 2;
      const was = scene.original.values;
      // Values carry three digits, so a smaller difference is rounding and no change.
      const change = (value, cell) => (Math.abs(value - was[cell]) > was[cell] / 500 ? value - was[cell] : 0);
      const values = frame.repaired.values.map(change);
      return {
        ...matrix(),
        stop,
        values,
        ramp: "change",
        shade: (value) => 0.5 + (Math.sign(value) * tint((Math.abs(value) / heavy) ** 0.6)) / 2,
        ends: ["lost weight", "gained"],
        say: (value, pairs) => (value ? `${value > 0 ? "Gained" : "Lost"} ${inLinks(value * pairs, scene)}` : "No change"),
        caption: values.some(Boolean) ? howChanged(fix, frame) : "No cell changes at this setting.",
      };
    });

    const nodes = { theme, groups, scene, colours };
    const sample = scene?.nodes.length < scene?.linkedCount ? ` A sample of ${whole(scene.nodes.length)} ${kind.hasItems ? "people and items" : "nodes"}.` : "";
    this.network.show(moving, waiting.frame, () => {
      const drawn = frame.added.length / 2;
      const which = drawn < frame.addedCount ? `The ${whole(drawn)} strongest of` : "All";
      const added = frame.addedCount ? `${which} ${whole(frame.addedCount)} links added to the whole graph.` : "No link is added.";
      return {
        ...nodes,
        stop: fix.changesGraph ? stop : undefined,
        points: scene.places,
        extent: scene.places,
        links: scene.links,
        added: frame.added,
        arrows: !kind.isSymmetric && !kind.hasItems && scene.nodes.length <= MOST_WITH_ARROWS,
        caption: added + (sample || (scene.allLinks ? "" : " A sample of the original ones.")),
      };
    });
    this.before.show([scene, before, theme, groups, model.title], waiting.before, () => ({
      ...nodes,
      points: before.points,
      extent: before.points,
      caption: (model.hasVectors ? `Model: ${model.title}. Picture: ${data.projection}.` :
        `${model.title} has no vectors, so this is a spectral picture of its graph.`) +
        (kind.isSymmetric ? "" : ` Only ${kind.owners} are drawn.`) + (sample && " A sample is drawn."),
    }));
    this.after.show([scene, before, after, theme, groups, fix.title], waiting.after, () => ({
      ...nodes,
      stop,
      points: after.points,
      extent: before.points,
      caption: "The more the groups overlap, the harder they are to tell apart.",
    }));
  }
}
