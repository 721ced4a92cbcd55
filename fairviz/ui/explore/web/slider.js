// The λ control: stops to drag over, exact entry, and which stops are ready.

class Slider {
  // `moved(lam)` is called on every step of a drag, `rested(lam)` when it ends.
  constructor(moved, rested, switched, { maxLambda, kind, aboutSwitch }) {
    const stop = () => this.lams[this.range.valueAsNumber];
    this.range = element("input", {
      type: "range",
      min: 0,
      step: 1,
      "aria-label": "λ, from group fairness to individual fairness",
      oninput: () => moved(stop()),
      onchange: () => rested(stop()),
      // A drag that ends where it began fires no change.
      onpointerup: () => rested(stop()),
    });
    this.entry = element("input", {
      type: "text",
      inputmode: "decimal",
      "aria-label": "Exact λ",
      oninput: () => (this.typing = true),
      onchange: () => {
        const text = this.entry.value.trim().replace(",", ".");
        const usable = text !== "" && Number(text) >= 0 && Number(text) <= maxLambda;
        setText(this.complaint, usable ? "" : `λ must be a number from 0 to ${whole(maxLambda)}.`);
        this.typing = false;
        if (usable) rested(Math.abs(Number(text)));
        else this.entry.value = this.lam;
      },
    });
    this.complaint = element("span", { class: "complaint", role: "alert" });
    this.ticks = element("div", { class: "ticks", "aria-hidden": true });
    this.count = element("span");
    this.switch = element("input", { type: "checkbox", role: "switch", onchange: () => switched(this.switch.checked) });
    this.even = element("div", { class: "even" }, element("label", {}, this.switch, aboutSwitch.label), help(aboutSwitch.help));
    const about =
      `At λ = 0 the repair only makes the groups alike. A larger λ also asks that similar ${kind.owners} ` +
      "borrow similar links. That spreads each match thinly, so fewer borrowed links are strong " +
      "enough to be kept, and the groups stay further apart.";
    this.root = element(
      "section",
      { class: "slider" },
      element("div", {}, element("label", { class: "entry" }, "λ =", this.entry, help(about)), this.even),
      element(
        "div",
        { class: "rail" },
        element(
          "div",
          { class: "poles" },
          element("span", {}, element("b", {}, "Group fairness"), element("em", {}, ": make groups alike")),
          element("span", { class: "progress" }, this.complaint, this.count),
          element("span", {}, element("b", {}, "Individual fairness"), element("em", {}, `: keep similar ${kind.owners} alike`)),
        ),
        this.range,
        this.ticks,
      ),
    );
  }

  // From `lostAt` on, the rail is grey: no strength makes the groups even there.
  showSwitch(keepEven, isOn, lostAt) {
    this.even.hidden = !keepEven;
    Object.assign(this.switch, { checked: Boolean(isOn), disabled: Boolean(keepEven?.isLocked) });
    const at = this.lams.indexOf(lostAt);
    this.range.style.setProperty("--held", `${at < 0 ? 100 : (100 * (at - 0.5)) / (this.lams.length - 1)}%`);
  }

  // `states` has "ready", "waiting" or "failed" for each of `lams`, or "provisional" if it has only some figures.
  show(lams, lam, states, applies) {
    this.root.hidden = !applies;
    if (String(lams) !== String(this.lams)) {
      this.range.max = lams.length - 1;
      const tick = (value, at) =>
        element("span", { style: `left: ${(100 * at) / (lams.length - 1)}%` }, `${value}`.slice(0, 7));
      this.ticks.replaceChildren(...lams.map(tick));
    }
    if (lam !== this.lam) setText(this.complaint, "");
    Object.assign(this, { lams, lam });
    this.range.value = lams.indexOf(lam);
    this.range.setAttribute("aria-valuetext", `λ = ${lam}`);
    if (!this.typing) this.entry.value = lam;
    [...this.ticks.children].forEach((tick, at) => {
      tick.className = lams[at] === lam ? `${states[at]} chosen` : states[at];
    });
    const ready = states.filter((state) => state === "ready").length;
    const begun = ready + states.filter((state) => state === "provisional").length;
    const [count, what] = begun < lams.length ? [begun, "have figures"] : [ready, "finished"];
    setText(this.count, count < lams.length ? `${count} of ${lams.length} stops ${what}` : "");
  }
}
