// A pooled matrix with its groups along the sides and its colour scale below.

// Light theme, then dark. None is a group's colour, and all run steadily in lightness.
const RAMPS = {
  links: [["#f6f7fa", "#8792a8", "#3c4863", "#0c1226"], ["#171b24", "#5d6880", "#aab4ca", "#ffffff"]],
  match: [["#f6f7fa", "#ab95ef", "#6440c9", "#250a6e"], ["#171b24", "#5a41ad", "#a68df5", "#f3eeff"]],
  cost: [["#fbfcf4", "#d3e3cb", "#93bdb0", "#4f8794"], ["#11161d", "#1f3b43", "#37696c", "#6a9f92"]],
  chosen: [
    ["#59637a", "#aab2c2", "#f6f7fa", "#9b80ea", "#4a1fc0"],
    ["#9aa4ba", "#4d576c", "#171b24", "#7a5ed6", "#c3adff"],
  ],
  change: [
    ["#6b1220", "#cf7a76", "#f6f7fa", "#9b80ea", "#34118f"],
    ["#ffd2cc", "#a8524f", "#171b24", "#7a5ed6", "#e6dcff"],
  ],
};
const lookups = new Map();

// 256 pixels along the ramp, as ImageData holds them.
function lookup(colours) {
  if (!lookups.has(colours)) {
    const context = element("canvas", { width: 256, height: 1 }).getContext("2d");
    paintRamp(context, colours, 0, 0, 256, 1);
    lookups.set(colours, new Uint32Array(context.getImageData(0, 0, 256, 1).data.buffer));
  }
  return lookups.get(colours);
}

function paintRamp(context, colours, x, y, width, height) {
  const gradient = context.createLinearGradient(x, 0, x + width, 0);
  colours.forEach((colour, at) => gradient.addColorStop(at / (colours.length - 1), colour));
  context.fillStyle = gradient;
  context.fillRect(x, y, width, height);
}

// Runs of bins in one group, as [group, first bin, end].
function runs(axis) {
  const runs = [];
  axis.groups.forEach((group, bin) => {
    if (runs.at(-1)?.[0] === group) runs.at(-1)[2] = bin + 1;
    else runs.push([group, bin, bin + 1]);
  });
  return runs;
}

// A match that carries a tenth of its row, to the three digits that the browser gets.
const isDot = (share) => share >= 0.0999;

class Heatmap extends Panel {
  // content: rows, columns, values, shade(value, cell) in [0, 1], ramp, ends, say(value, pairs, cell),
  // names, groups, and optionally strongest, dots (shares of the coupling), columnTitle, and roles
  // (what a row and a column are, if they differ).
  cells = element("canvas");

  box() {
    return { left: 24, top: 24, width: this.width - 25, height: this.height - 48 };
  }

  paint(context) {
    const { rows, columns, values, shade, ramp, theme } = this.content;
    const [across, down] = [columns.sizes.length, rows.sizes.length];
    const colours = RAMPS[ramp][Number(theme.dark)];
    const shades = lookup(colours);
    const image = new ImageData(across, down);
    const pixels = new Uint32Array(image.data.buffer);
    for (let cell = 0; cell < pixels.length; cell++) {
      pixels[cell] = shades[Math.round(255 * clamp(shade(values[cell], cell), 0, 1))];
    }
    Object.assign(this.cells, { width: across, height: down });
    this.cells.getContext("2d").putImageData(image, 0, 0);

    const { left, top, width, height } = this.box();
    // Shrinking without smoothing would skip whole cells.
    context.imageSmoothingEnabled = width < across || height < down;
    context.drawImage(this.cells, left, top, width, height);
    this.paintDots(context);
    this.paintAxis(context, columns, false);
    this.paintAxis(context, rows, true);

    const [low, high] = this.content.ends;
    const middle = top + height + 14;
    const start = left + context.measureText(low).width + 6;
    const length = clamp(width - (start - left) - context.measureText(high).width - 6, 20, 110);
    paintRamp(context, colours, start, middle - 4, length, 8);
    context.fillStyle = theme.text;
    context.textAlign = "left";
    context.fillText(low, left, middle);
    context.fillText(high, start + length + 6, middle);
    context.strokeStyle = "#8885";
    context.strokeRect(left, top, width, height);
    context.strokeRect(start, middle - 4, length, 8);
  }

  paintDots(context) {
    const { dots, columns, theme } = this.content;
    if (!dots) return;
    const side = clamp(this.box().width / columns.sizes.length / 2, 2.5, 7);
    context.fillStyle = RAMPS.match[Number(theme.dark)][2];
    for (let cell = 0; cell < dots.length; cell++) {
      if (!isDot(dots[cell])) continue;
      const [x, y] = this.place(cell);
      context.fillRect(x - side / 2, y - side / 2, side, side);
    }
  }

  paintAxis(context, axis, upright) {
    const { groups, theme, columnTitle } = this.content;
    const { left, top, width, height } = this.box();
    const [length, depth] = upright ? [height, width] : [width, height];
    const count = axis.sizes.length;
    const whole = !upright && columnTitle;
    context.save();
    // Either axis is drawn as if it ran along the top; the rows' runs from the bottom up.
    context.translate(left, upright ? top + height : top);
    if (upright) context.rotate(-Math.PI / 2);
    context.textAlign = "center";
    for (const [group, first, end] of whole ? [[null, 0, count]] : runs(axis)) {
      const start = ((upright ? count - end : first) / count) * length;
      const size = ((end - first) / count) * length;
      context.fillStyle = whole ? "#888" : groups[group].colour;
      context.fillRect(start, -6, size, 4);
      context.fillStyle = theme.text;
      const label = whole ? columnTitle : groups[group].name;
      context.fillText(fitted(context, label, size - 2), start + size / 2, -15);
      context.globalAlpha = 0.45;
      if (start > 0) context.fillRect(start - 0.5, -6, 1, depth + 6);
      context.globalAlpha = 1;
    }
    context.restore();
  }

  split(cell) {
    const across = this.content.columns.sizes.length;
    return [Math.floor(cell / across), cell % across];
  }

  place(cell) {
    const { rows, columns } = this.content;
    const { left, top, width, height } = this.box();
    const [row, column] = this.split(cell);
    return [
      left + ((column + 0.5) / columns.sizes.length) * width,
      top + ((row + 0.5) / rows.sizes.length) * height,
    ];
  }

  locate(x, y) {
    const { rows, columns } = this.content;
    const { left, top, width, height } = this.box();
    const [across, down] = [(x - left) / width, (y - top) / height];
    if (across < 0 || across >= 1 || down < 0 || down >= 1) return null;
    const count = columns.sizes.length;
    return Math.floor(down * rows.sizes.length) * count + Math.floor(across * count);
  }

  move(cell, right, down) {
    if (cell == null) return 0;
    const [across, rows] = [this.content.columns.sizes.length, this.content.rows.sizes.length];
    const [row, column] = this.split(cell);
    return clamp(row + down, 0, rows - 1) * across + clamp(column + right, 0, across - 1);
  }

  binName(axis, bin) {
    const named = axis.members[bin].slice(0, 3).map((node) => this.content.names[node]);
    const more = axis.sizes[bin] - named.length;
    return named.join(", ") + (more ? ` and ${whole(more)} more` : "");
  }

  describe(cell) {
    const { rows, columns, values, say, strongest, names, groups, columnTitle } = this.content;
    const [row, column] = this.split(cell);
    const pairs = rows.sizes[row] * columns.sizes[column];
    const [pooled, roles] = [pairs > 1, this.content.roles ?? ["", ""]];
    const other = columnTitle ? "Blend that began at" : groups[columns.groups[column]].name;
    const lines = [
      say(values[cell], pairs, cell),
      `${roles[0]}${groups[rows.groups[row]].name}: ${this.binName(rows, row)}`,
      `${roles[1]}${other}: ${this.binName(columns, column)}`,
    ];
    if (pooled && strongest && values[cell]) {
      const first = names[rows.members[row][strongest[cell] >> 8]];
      lines.push(`Strongest: ${first} with ${names[columns.members[column][strongest[cell] & 255]]}`);
    }
    return lines;
  }

  table() {
    const { rows, columns, values } = this.content;
    const across = columns.sizes.length;
    return [
      ["", ...columns.sizes.map((_, bin) => this.binName(columns, bin))],
      ...rows.sizes.map((_, bin) => [
        this.binName(rows, bin),
        ...values.subarray(bin * across, (bin + 1) * across),
      ]),
    ];
  }
}
