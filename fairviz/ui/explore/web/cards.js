// The four cards.

// The ends of each track. A ratio's is logarithmic, so that 0.5 and 2 are equally far from 1.
const TRACKS = {
  di_at_k: [1 / 8, 8, Math.log],
  overlap: [0, 1],
  recall_ratio: [1 / 3, 3, Math.log],
  agreement: [0, 1],
  assortativity: [-0.1, 1],
  recall_at_k: [0, 1],
};

// What a card's figure is taken over, and what its interval allows for.
const SOURCES = {
  served: { label: "served lists", interval: "The 95% interval, for the chance in who is in the graph" },
  graph: { label: "whole graph", interval: "" },
  splits: { label: "test splits", interval: "The 95% interval over the test splits" },
};

// A figure's way from its original value, a ring, to its present one, a dot.
class Track {
  constructor(name, ideal, shaded) {
    this.name = name;
    const marks = ["shade", "journey", "ideal", "original", "now"].map((kind) => (this[kind] = element("i", { class: kind })));
    this.root = element("div", { class: "track", "aria-hidden": true }, ...marks);
    this.ideal.style.left = `${this.along(ideal)}%`;
    this.span(this.shade, ...(shaded ?? [NaN, NaN]).map((end) => this.along(end)));
    this.show();
  }

  along(value) {
    const [least, most, scale = Number] = TRACKS[this.name];
    return 100 * clamp((scale(value) - scale(least)) / (scale(most) - scale(least)), 0, 1);
  }

  span(mark, from, to) {
    mark.hidden = isNaN(from + to);
    Object.assign(mark.style, { left: `${Math.min(from, to)}%`, width: `${Math.abs(to - from)}%` });
  }

  show(before, now) {
    const [from, to] = [before, now].map((figure) => this.along(figure?.mean ?? NaN));
    this.original.hidden = isNaN(from);
    this.now.hidden = isNaN(to);
    this.original.style.left = `${from}%`;
    this.now.style.left = `${to}%`;
    this.span(this.journey, from, to);
  }
}

class Card {
  constructor(name, { title, term, meaning, ideal }, source) {
    this.name = name;
    this.source = source;
    this.track = new Track(name, ideal);
    const child = (tag, kind) => (this[kind] = element(tag, { class: kind }));
    const key = (kind, ...words) => element("span", {}, element("i", { class: kind }), ...words);
    this.root = element(
      "section",
      { class: "card stale", "data-metric": name },
      element("h3", {}, element("span", {}, title), help(meaning), element("small", { class: "source" }, SOURCES[source].label)),
      element(
        "div",
        { class: "figure" },
        child("b", "value"),
        element("small", {}, element("span", {}, term), child("span", "interval")),
        (this.flag = element("span", { class: "flag", role: "img", hidden: "" }, "⚠")),
      ),
      this.track.root,
      element(
        "div",
        { class: "keys" },
        key("original", "original ", child("span", "was")),
        key("ideal", `ideal ${ideal}`),
      ),
      child("p", "reading"),
      child("p", "aside"),
    );
  }

  // The note under the cards has these warnings in full.
  warn(texts) {
    this.flag.hidden = !texts.length;
    this.flag.title = this.flag.ariaLabel = texts.join(" ");
  }

  // No number is shown until it is this stop's. A `provisional` one is of the first split alone.
  show(now, before, aside, waiting, provisional = false) {
    this.root.classList.toggle("provisional", provisional);
    this.root.classList.toggle("stale", !now);
    this.root.setAttribute("aria-busy", !now);
    setText(this.value, now?.text ?? "…");
    setText(this.interval, provisional ? "provisional" : (now?.interval ?? ""));
    this.interval.title = provisional ? "From the first test split alone" : SOURCES[this.source].interval;
    setText(this.was, before?.text ?? "…");
    setText(this.reading, now?.reading ?? waiting);
    setText(this.aside, (now && aside) ?? "");
    this.track.show(before, now);
  }
}
