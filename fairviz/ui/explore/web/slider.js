// The control of the fix's own setting: stops to drag over, exact entry, and which stops are ready.

class Slider {
  // `moved(value)` is called on every step of a drag, `rested(value)` when it ends.
  constructor(moved, rested, switched, { scale, aboutSwitch }) {
    const { symbol, poles, about, range: [least, most] } = (this.scale = scale);
    const name = symbol.replace(/^[a-z]/, (letter) => letter.toUpperCase());
    const stop = () => this.values[this.range.valueAsNumber];
    this.range = element("input", {
      type: "range",
      min: 0,
      step: 1,
      "aria-label": `${name}, from ${poles.map(([pole]) => pole.toLowerCase()).join(" to ")}`,
      oninput: () => moved(stop()),
      onchange: () => rested(stop()),
      // A drag that ends where it began fires no change.
      onpointerup: () => rested(stop()),
    });
    this.entry = element("input", {
      type: "text",
      inputmode: "decimal",
      "aria-label": `Exact ${symbol}`,
      oninput: () => (this.typing = true),
      onchange: () => {
        const text = this.entry.value.trim().replace(",", ".");
        const usable = text !== "" && Number(text) >= least && Number(text) <= most;
        setText(this.complaint, usable ? "" : `${name} must be a number from ${least} to ${whole(most)}.`);
        this.typing = false;
        if (usable) rested(Math.abs(Number(text)));
        else this.entry.value = this.value;
      },
    });
    this.complaint = element("span", { class: "complaint", role: "alert" });
    this.ticks = element("div", { class: "ticks", "aria-hidden": true });
    this.count = element("span");
    this.switch = element("input", { type: "checkbox", role: "switch", onchange: () => switched(this.switch.checked) });
    this.even = element("div", { class: "even" }, element("label", {}, this.switch, aboutSwitch.label), help(aboutSwitch.help));
    const [left, right] = poles.map(([pole, more]) => element("span", {}, element("b", {}, pole), element("em", {}, more)));
    this.root = element(
      "section",
      { class: "slider" },
      element("div", {}, element("label", { class: "entry" }, `${name} =`, this.entry, help(about)), this.even),
      element(
        "div",
        { class: "rail" },
        element("div", { class: "poles" }, left, element("span", { class: "progress" }, this.complaint, this.count), right),
        this.range,
        this.ticks,
      ),
    );
  }

  // From `lostAt` on, the rail is grey: no strength makes the groups even there.
  showSwitch(keepEven, isOn, lostAt) {
    this.even.hidden = !keepEven || keepEven.isLocked;
    this.switch.checked = Boolean(isOn);
    const at = this.values.indexOf(lostAt);
    this.range.style.setProperty("--held", `${at < 0 ? 100 : (100 * (at - 0.5)) / (this.values.length - 1)}%`);
  }

  // `states` has "ready", "waiting" or "failed" for each of `values`, or "provisional" if it has only some figures.
  show(values, value, states) {
    this.root.hidden = !this.scale.applies;
    if (String(values) !== String(this.values)) {
      this.range.max = values.length - 1;
      const tick = (stop, at) =>
        element("span", { style: `left: ${(100 * at) / (values.length - 1)}%` }, `${stop}`.slice(0, 7));
      this.ticks.replaceChildren(...values.map(tick));
    }
    if (value !== this.value) setText(this.complaint, "");
    Object.assign(this, { values, value });
    this.range.value = values.indexOf(value);
    this.range.setAttribute("aria-valuetext", `${this.scale.symbol} = ${value}`);
    if (!this.typing) this.entry.value = value;
    [...this.ticks.children].forEach((tick, at) => {
      tick.className = values[at] === value ? `${states[at]} chosen` : states[at];
    });
    const ready = states.filter((state) => state === "ready").length;
    const begun = ready + states.filter((state) => state === "provisional").length;
    const [count, what] = begun < values.length ? [begun, "have figures"] : [ready, "finished"];
    setText(this.count, count < values.length ? `${count} of ${values.length} stops ${what}` : "");
  }
}
