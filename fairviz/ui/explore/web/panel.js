// One figure: a title, a canvas, a caption, and the marks of being out of date.

class Panel {
  // Subclasses give paint(context), table(), locate(x, y), move(spot, right, down),
  // describe(spot) and place(spot). A spot is whatever can be pointed at.
  constructor(name, title, term, about) {
    this.name = name;
    this.canvas = element("canvas", { tabindex: 0, role: "img" });
    [this.heading, this.term] = [element("span"), element("span")];
    this.label(title, term);
    this.tip = element("div", { class: "tip", role: "status", hidden: "" });
    this.marker = element("div", { class: "marker", hidden: "" });
    this.status = element("span", {}, "Computing…");
    this.caption = element("figcaption");
    const cover = element("div", { class: "cover" }, this.status);
    this.stage = element("div", { class: "stage" }, this.canvas, this.marker, cover, this.tip);
    const button = (label, what, onclick) =>
      element("button", { type: "button", title: `Save as ${what}`, onclick }, label);
    this.savers = [
      button("PNG", "an image", () => this.saveImage()),
      button("CSV", "data", () => saveTable(this.table(), this.fileName())),
    ];
    this.root = element(
      "figure",
      { "data-figure": name, class: "stale" },
      element("h3", {}, this.heading, help(about)),
      element("div", { class: "term" }, this.term, ...this.savers),
      this.stage,
      this.caption,
    );
    this.listen();
  }

  label(title, term) {
    this.title = `${title} (${term})`;
    this.canvas.setAttribute("aria-label", this.title);
    setText(this.heading, title);
    setText(this.term, term);
  }

  listen() {
    this.canvas.addEventListener("pointermove", (event) => {
      if (this.current) this.point(this.locate(event.offsetX, event.offsetY));
    });
    for (const name of ["pointerleave", "blur"]) {
      this.canvas.addEventListener(name, () => this.point(null));
    }
    this.canvas.addEventListener("keydown", (event) => {
      const steps = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
      if (!steps[event.key] || !this.current) return;
      event.preventDefault();
      this.point(this.move(this.spot, ...steps[event.key]));
    });
    new ResizeObserver(([{ contentRect }]) => {
      this.width = contentRect.width;
      this.height = contentRect.height;
      this.draw();
    }).observe(this.stage);
    new IntersectionObserver((entries) => {
      this.visible = entries.at(-1).intersectionRatio > 0;
    }).observe(this.stage);
  }

  point(spot) {
    this.spot = spot;
    this.tip.hidden = this.marker.hidden = spot === null;
    if (spot === null) return;
    const [x, y] = this.place(spot);
    this.tip.replaceChildren(...this.describe(spot).map((line) => element("div", {}, line)));
    Object.assign(this.marker.style, { left: `${x}px`, top: `${y}px` });
    Object.assign(this.tip.style, {
      left: `${clamp(x - this.tip.offsetWidth / 2, 0, this.width - this.tip.offsetWidth)}px`,
      top: `${y > this.height / 2 ? y - this.tip.offsetHeight - 12 : y + 14}px`,
    });
  }

  // `sources` are the payloads that the figure is made of; `make` turns them into its content.
  // While one is missing the old picture stays, faded and under `waiting`.
  show(sources, waiting, make) {
    this.current = sources.every((source) => source !== undefined);
    this.root.classList.toggle("stale", !this.current);
    this.root.setAttribute("aria-busy", !this.current);
    for (const saver of this.savers) saver.disabled = !this.current;
    setText(this.status, waiting);
    if (!this.current) return this.point(null);
    if (this.sources?.every((source, at) => source === sources[at])) return;
    this.sources = sources;
    this.point(null);
    this.adopt(make());
    setText(this.caption, this.content.caption);
    // What is off the screen can wait until the thumb pauses.
    clearTimeout(this.later);
    if (this.visible) this.draw();
    else this.later = setTimeout(() => this.draw(), 90);
  }

  adopt(content) {
    this.content = content;
  }

  draw() {
    if (!this.content || !this.width) return;
    const ratio = Math.min(2, devicePixelRatio);
    const [width, height] = [Math.round(this.width * ratio), Math.round(this.height * ratio)];
    if (this.canvas.width !== width || this.canvas.height !== height) {
      Object.assign(this.canvas, { width, height });
    }
    const context = this.canvas.getContext("2d");
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
    context.font = `12px ${this.content.theme.font}`;
    context.textBaseline = "middle";
    this.paint(context);
  }

  fileName() {
    return this.name + (this.content.stop?.suffix ?? "");
  }

  saveImage() {
    const { theme, stop } = this.content;
    const { width, height } = this.canvas;
    const unit = width / this.width;
    const image = element("canvas", { width: width + 24 * unit, height: height + 44 * unit });
    const context = image.getContext("2d");
    context.fillStyle = theme.paper;
    context.fillRect(0, 0, image.width, image.height);
    context.drawImage(this.canvas, 12 * unit, 34 * unit);
    context.fillStyle = theme.text;
    context.font = `600 ${14 * unit}px ${theme.font}`;
    const title = stop ? `${this.title}, ${stop.label}` : this.title;
    context.fillText(title, 12 * unit, 22 * unit, width);
    image.toBlob((blob) => save(blob, `${this.fileName()}.png`));
  }
}

// The longest start of `text` that fits, with an ellipsis if cut.
function fitted(context, text, room) {
  let kept = text.slice(0, 80);
  if (context.measureText(kept).width <= room) return kept;
  while (kept && context.measureText(`${kept}…`).width > room) kept = kept.slice(0, -1);
  return kept.length > 1 ? `${kept}…` : "";
}
