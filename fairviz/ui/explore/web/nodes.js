// Nodes in the plane: the network drawing and the embedding, with one selection between them.

const SHAPES = {
  "triangle-up": [[0, -1.3], [1.2, 0.85], [-1.2, 0.85]],
  "triangle-down": [[0, 1.3], [1.2, -0.85], [-1.2, -0.85]],
  square: [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
  diamond: [[0, -1.25], [1.25, 0], [0, 1.25], [-1.25, 0]],
};
const GLIDE_MILLISECONDS = 260;

function traceMarker(context, symbol, x, y, radius) {
  context.beginPath();
  if (!SHAPES[symbol]) return context.arc(x, y, radius, 0, 2 * Math.PI);
  for (const [across, down] of SHAPES[symbol]) context.lineTo(x + across * radius, y + down * radius);
  context.closePath();
}

function paintMarker(context, { colour, symbol, isItems }, x, y, radius) {
  traceMarker(context, symbol, x, y, radius);
  if (!isItems) return Object.assign(context, { fillStyle: colour }).fill();
  context.save();
  Object.assign(context, { strokeStyle: colour, lineWidth: Math.max(0.8, radius / 2.5) }).stroke();
  context.restore();
}

function inside(outline, x, y) {
  let within = false;
  outline.forEach(([x1, y1], at) => {
    const [x2, y2] = outline.at(at - 1);
    if (y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1)) within = !within;
  });
  return within;
}

class Nodes extends Panel {
  // content: scene, groups, points, extent (the points that set the axes), colours, and for the
  // network links, added and arrows. `shared` has the selection, `select(set)`, the node that is
  // `followed`, and `choose(node)`.
  constructor(shared, ...panel) {
    super(...panel);
    this.shared = shared;
    this.canvas.classList.add("nodes");
    this.canvas.addEventListener("pointerdown", (event) => {
      if (!this.current || event.button) return;
      this.outline = [[event.offsetX, event.offsetY]];
      this.canvas.setPointerCapture(event.pointerId);
    });
    this.canvas.addEventListener("pointermove", (event) => {
      if (!this.outline) return;
      this.outline.push([event.offsetX, event.offsetY]);
      this.point(null);
      this.draw();
    });
    this.canvas.addEventListener("pointerup", () => this.release());
    this.canvas.addEventListener("pointercancel", () => (this.outline = null));
    this.canvas.addEventListener("keydown", (event) => this.press(event));
  }

  // The places of the nodes that this figure draws. An embedding has only those with a list.
  drawn() {
    const { scene, links } = this.content;
    return [...scene.nodes.keys()].filter((node) => links || scene.hasList[node]);
  }

  // A node without a list can only be marked.
  pick(node) {
    const { scene } = this.content;
    if (scene.hasList[node]) this.shared.choose(scene.nodes[node]);
    else this.shared.select(new Set([node]));
  }

  release() {
    const outline = this.outline;
    if (!outline) return;
    this.outline = null;
    const [x, y] = outline[0];
    if (outline.some(([across, down]) => Math.hypot(across - x, down - y) > 6)) {
      return this.shared.select(new Set(this.drawn().filter((node) => inside(outline, ...this.place(node)))));
    }
    const node = this.locate(x, y);
    if (node === null) this.shared.select(new Set());
    else this.pick(node);
  }

  press(event) {
    if (event.key === "Escape") this.shared.select(new Set());
    if (this.spot == null) return;
    if (event.key === "Enter") this.pick(this.spot);
    if (event.key === " ") {
      event.preventDefault();
      const chosen = new Set(this.shared.selection);
      if (!chosen.delete(this.spot)) chosen.add(this.spot);
      this.shared.select(chosen);
    }
  }

  adopt(content) {
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const moved = this.content?.scene === content.scene && this.content.points !== content.points;
    this.glide = moved && this.visible && !still && { from: this.at, start: performance.now() };
    this.content = content;
  }

  // The points as they are now, on their way from the last λ to this one.
  advance() {
    const { points } = this.content;
    const share = this.glide?.from ? (performance.now() - this.glide.start) / GLIDE_MILLISECONDS : 1;
    if (share >= 1) return points;
    const eased = 1 - (1 - share) ** 3;
    cancelAnimationFrame(this.next);
    this.next = requestAnimationFrame(() => this.draw());
    return points.map((value, at) => value * eased + this.glide.from[at] * (1 - eased));
  }

  fit() {
    const { extent, links } = this.content;
    const bounds = [0, 1].map((axis) => {
      const values = extent.filter((_, at) => at % 2 === axis);
      return [Math.min(...values), Math.max(...values)];
    });
    const margin = links ? 1.06 : 1.2;
    const [across, down] = bounds.map(([least, most]) => (most - least) * margin || 1);
    this.scale = Math.min(this.width / across, this.height / down);
    this.centre = bounds.map(([least, most]) => (least + most) / 2);
  }

  // A point outside the original's axes is held at the edge, not lost.
  place(node) {
    if (!this.at) {
      // A key can arrive before the figure has scrolled into view and been painted.
      this.at = this.content.points;
      this.fit();
    }
    return [
      clamp(this.width / 2 + (this.at[2 * node] - this.centre[0]) * this.scale, 4, this.width - 4),
      clamp(this.height / 2 - (this.at[2 * node + 1] - this.centre[1]) * this.scale, 4, this.height - 4),
    ];
  }

  paintLinks(context, ends, colour, alpha, width) {
    Object.assign(context, { strokeStyle: colour, globalAlpha: alpha, lineWidth: width });
    for (let at = 0; at < ends.length; at += 2) {
      const [[fromX, fromY], [x, y]] = [this.place(ends[at]), this.place(ends[at + 1])];
      context.beginPath();
      context.moveTo(fromX, fromY);
      context.lineTo(x, y);
      if (this.content.arrows) {
        const back = Math.atan2(fromY - y, fromX - x);
        const along = (length, turn) => [x + length * Math.cos(back + turn), y + length * Math.sin(back + turn)];
        context.moveTo(...along(11, 0.25));
        context.lineTo(...along(5, 0));
        context.lineTo(...along(11, -0.25));
      }
      context.stroke();
    }
  }

  // The original links are many and never move, so they are drawn once.
  paintOriginalLinks(context) {
    const { links, colours } = this.content;
    const { width, height } = this.canvas;
    if (this.under?.links !== links || this.under.width !== width || this.under.height !== height) {
      this.under = Object.assign(element("canvas", { width, height }), { links });
      const under = this.under.getContext("2d");
      under.setTransform(context.getTransform());
      this.paintLinks(under, links, colours.original, clamp(14 / links.length ** 0.5, 0.1, 0.7), 0.8);
    }
    context.drawImage(this.under, 0, 0, this.width, this.height);
  }

  paint(context) {
    const { scene, groups, links, added, colours, theme } = this.content;
    const { selection } = this.shared;
    const drawn = this.drawn();
    const count = drawn.length;
    this.at = this.advance();
    this.fit();
    if (links) {
      this.paintOriginalLinks(context);
      context.setLineDash([4, 2]);
      this.paintLinks(context, added, colours.repaired, clamp(16 / added.length ** 0.5, 0.45, 0.9), 1);
      context.setLineDash([]);
    }
    const radius = clamp(55 / count ** 0.5, 1.5, 5.5);
    const mark = (node) => paintMarker(context, groups[scene.nodeGroups[node]], ...this.place(node), radius);
    context.globalAlpha = selection.size ? 0.18 : 0.85;
    // A prime stride mixes the groups, so that none is painted over all the others.
    for (let turn = 0; turn < count; turn++) mark(drawn[(turn * 7919) % count]);
    Object.assign(context, { globalAlpha: 1, strokeStyle: theme.text, lineWidth: 0.8 });
    for (const node of drawn.filter((one) => selection.has(one))) {
      mark(node);
      context.stroke();
    }
    const followed = scene.nodes.indexOf(this.shared.followed);
    if (followed >= 0) {
      traceMarker(context, "circle", ...this.place(followed), radius + 6);
      Object.assign(context, { strokeStyle: theme.paper, lineWidth: 5 }).stroke();
      Object.assign(context, { strokeStyle: theme.text, lineWidth: 2 }).stroke();
      mark(followed);
      context.lineWidth = 0.8;
    }
    if (this.outline) {
      context.beginPath();
      for (const [x, y] of this.outline) context.lineTo(x, y);
      context.closePath();
      context.stroke();
    }
  }

  nearest(distance) {
    let [best, least] = [null, Infinity];
    for (const node of this.drawn()) {
      const away = distance(...this.place(node));
      if (away < least) [best, least] = [node, away];
    }
    return best;
  }

  locate(x, y) {
    if (!this.at) return null;
    return this.nearest((across, down) => {
      const distance = Math.hypot(across - x, down - y);
      return distance < 10 ? distance : Infinity;
    });
  }

  move(node, right, down) {
    if (node == null) return this.drawn()[0];
    const [x, y] = this.place(node);
    const ahead = this.nearest((otherX, otherY) => {
      const along = (otherX - x) * right + (otherY - y) * down;
      return along > 0 ? along + 2 * Math.abs((otherX - x) * down + (otherY - y) * right) : Infinity;
    });
    return ahead ?? node;
  }

  identify(node) {
    const { scene, groups } = this.content;
    return [scene.names[scene.nodes[node]], groups[scene.nodeGroups[node]].name];
  }

  describe(node) {
    const { scene, groups } = this.content;
    const without = groups[scene.nodeGroups[node]].isItems ? "An item" : "Follows nobody, so it has no list";
    return [...this.identify(node), scene.hasList[node] ? "Click or press Enter for its suggestions" : without];
  }

  table() {
    const { points, links, added } = this.content;
    const at = (node) => [...this.identify(node), points[2 * node], points[2 * node + 1]];
    const columns = ["node", "group", "x", "y"];
    if (!links) return [columns, ...this.drawn().map(at)];
    const rows = (ends, kind) =>
      Array.from({ length: ends.length / 2 }, (_, n) => [...at(ends[2 * n]), ...at(ends[2 * n + 1]), kind]);
    const header = [...columns, ...columns.map((name) => `other_${name}`), "kind"];
    return [header, ...rows(links, "original"), ...rows(added, "added")];
  }
}

function swatch(group) {
  const canvas = element("canvas", { width: 28, height: 28, class: "swatch" });
  paintMarker(canvas.getContext("2d"), group, 14, 14, 10);
  return canvas;
}

const legend = (groups) => groups.map((group) => element("span", {}, swatch(group), group.name));
