// The live view: holds every stop's payloads, follows the thumb, and talks to ui/explore/live.py.

const POLL_MILLISECONDS = { soonest: 150, usual: 600, unanswered: 4000 };
// Streamlit merges requests that arrive together, and a poll could undo a change of page.
// So after a click none is sent until the server has been idle for this long.
const HUSH_MILLISECONDS = 1500;
const SERVER_IS_BUSY = "[data-test-script-state='running']";
// The payloads of a stop's figures, as in explore/payloads.py. Each replaces those before it.
const STEPS = ["served", "first", "scores"];

class Live {
  store = new Store();
  selection = new Set();
  matching = 0;
  // The node whose list is shown; the server picks one until the visitor does.
  person = null;
  gone = new AbortController();
  // The changes of settings that the server has yet to answer.
  unanswered = {};
  polled = { at: 0, number: 0, held: "" };

  constructor(parent, data) {
    this.changes = data.changes;
    this.person = data.person;
    this.polled.number = data.polls;
    this.slider = this.newSlider(data);
    this.conflict = element("p", { class: "conflict", role: "alert", hidden: "" });
    const sourceOf = (name, at) => (at === 0 || name === "agreement" ? "served" : name === "assortativity" ? "graph" : "splits");
    this.cards = data.headline.map((name, at) => new Card(name, data.metrics[name], sourceOf(name, at)));
    this.notes = new Notes((settings) => this.change(settings));
    this.bands = new Bands(data);
    this.status = new Status((cancelled) => this.trigger("pause", { cancelled }));
    this.list = new PersonList(this, data.kind);
    this.groups = new GroupTable(data.groups, data.kind);
    this.details = new Details(data.metrics, data.headline);
    this.views = new Views(this, data.kind);
    this.reranking = new Reranking(data.kind, () => this.render());
    this.charts = data.kind.isSymmetric ? null : new Charts(data, () => this.render());
    this.cautions = element("p", { class: "cautions", role: "status", hidden: "" });
    this.legend = element("div", { class: "legend" }, ...legend(data.groups));
    this.chosen = element("span", { class: "chosen", role: "status" });
    this.picker = element("select", {
      "aria-label": "The group whose cost and coupling are shown",
      onchange: () => ((this.matching = this.picker.selectedIndex), this.render()),
    });
    this.views.cost.root.querySelector(".term span").after(this.picker);
    this.between = { root: element("div", { class: "between" }, this.legend, this.chosen) };
    this.grid = element("div", { class: "row" });
    const cards = element("div", { class: "cards" }, ...this.cards.map((card) => card.root));
    this.findings = element("div", { class: "findings" }, this.bands.root, this.notes.root);
    // The notes never shrink under a drag, or the figures below them would jump up and down.
    new ResizeObserver(() => this.dragging && (this.findings.style.minHeight = `${this.findings.offsetHeight}px`)).observe(this.notes.root);
    this.root = element("div", { class: "live" }, this.slider.root, this.conflict, cards, this.findings, this.grid, this.status.root);
    parent.append(this.root);
    this.timer = setInterval(() => this.tick(), 50);
    const elsewhere = (event) => event.composedPath().includes(this.root) || this.hush();
    for (const name of ["click", "keydown", "popstate"]) {
      addEventListener(name, elsewhere, { capture: true, signal: this.gone.signal });
    }
    // A download reruns nothing, so one more poll asks whether it is still being made.
    const askAgain = ({ target }) => target.closest(".stDownloadButton") && (this.polled.held = null);
    addEventListener("click", askAgain, { capture: true, signal: this.gone.signal });
  }

  newSlider(data) {
    return new Slider((value) => this.drag(value), (value) => this.rest(value), (isOn) => this.change({ keep_even: isOn }), data);
  }

  hush() {
    this.hushedUntil = performance.now() + HUSH_MILLISECONDS;
  }

  async receive({ data, setStateValue, setTriggerValue }) {
    this.send = setStateValue;
    this.trigger = (name, value) => (this.hush(), setTriggerValue(name, value));
    if (data.fix.title !== this.data?.fix.title) this.arrange(data.fix);
    if (JSON.stringify(data.scale) !== JSON.stringify(this.slider.scale)) {
      const old = this.slider;
      delete this.root.dataset[old.scale.setting];
      old.root.replaceWith((this.slider = this.newSlider(data)).root);
      Object.assign(this, { dragging: false, value: data.value, resting: data.value });
    }
    if (data.stops[0].served !== this.data?.stops[0].served) this.findings.style.minHeight = "";
    // Another graph gets another component, so the groups never change.
    this.data = { ...data, groups: this.data?.groups ?? data.groups, payloads: null };
    // The server's value rules, unless the thumb has moved since the server last heard of it.
    if (data.changes >= this.changes) {
      [this.changes, this.unanswered] = [data.changes, {}];
      if (!this.dragging) this.value = this.resting = data.value;
    }
    this.render();
    for (const [id, payload] of Object.entries(data.payloads)) await this.store.add(id, payload);
    this.store.trim(this.needed());
    this.render();
  }

  // Without transport there is no cost and no coupling, and the lists come first.
  // A fix that leaves the graph alone has no pictures of "after". A re-ranker has its own.
  arrange({ transports, changesGraph, reranks, hasPrices }) {
    const { cost, coupling, repaired, network, before, after, original, change } = this.views;
    const [cautions, drawings] = [{ root: this.cautions }, [this.between, network, before, after]];
    let parts = [this.list, cautions, this.between, original, network, before];
    if (transports) parts = [cost, coupling, repaired, cautions, this.list, ...drawings, original, change];
    else if (changesGraph) parts = [this.list, original, repaired, change, cautions, ...drawings];
    const { worth, prices, chosen, loads, costs } = this.reranking;
    if (reranks) parts.unshift(...(hasPrices ? [worth, prices, chosen, loads, costs] : [worth, chosen, loads]));
    parts = [this.charts, ...parts, this.groups, this.details].filter(Boolean);
    this.grid.replaceChildren(...parts.map((part) => part.root));
    Object.assign(this.root.dataset, { transports, reranks, hasPrices });
  }

  // The last of `STEPS` that is here for this stop, if any is.
  latest(stop) {
    return STEPS.findLast((step) => this.store.get(stop[step]));
  }

  needed() {
    const { common, stops } = this.data;
    return [common, ...stops].flatMap(({ value, ...ids }) => {
      const replaced = STEPS.slice(0, Math.max(0, STEPS.indexOf(this.latest(ids))));
      return Object.entries(ids).filter(([name]) => !replaced.includes(name)).map(([, id]) => id);
    });
  }

  choose(node) {
    this.person = node;
    this.polled.at = 0;
    this.render();
  }

  drag(value) {
    this.dragging = true;
    this.value = value;
    this.render();
  }

  rest(value) {
    this.dragging = false;
    this.value = value;
    this.render();
    if (value !== this.resting) this.change({ [this.data.scale.setting]: value });
    this.resting = value;
  }

  // Streamlit may merge two messages into the later one, which therefore repeats the earlier.
  change(settings) {
    this.unanswered = { ...this.unanswered, ...settings };
    this.send("change", { settings: this.unanswered, number: ++this.changes });
  }

  select(selection) {
    this.selection = selection;
    const count = `${whole(selection.size)} selected. Click an empty spot or press Esc to clear.`;
    setText(this.chosen, selection.size ? count : "Draw around nodes to find them in the other pictures.");
    this.root.dataset.selected = selection.size;
    this.redrawNodes();
  }

  redrawNodes() {
    for (const name of ["network", "before", "after"]) this.views[name].draw();
  }

  tick() {
    if (!this.root.isConnected) {
      clearInterval(this.timer);
      return this.gone.abort();
    }
    if (getComputedStyle(this.root).color !== this.theme.text) this.render();
    if (performance.now() < this.hushedUntil) return document.querySelector(SERVER_IS_BUSY) && this.hush();
    const held = this.store.held();
    const lacking = this.needed().some((id) => !held.includes(id) && !this.data.failed.includes(id));
    // One last poll tells the server what is here, so that a rerun sends none of it again.
    const isOver = this.data.wait?.cancelled || (!lacking && !this.data.advising && !this.data.wait);
    const settled = isOver && this.person === this.data.person;
    if (settled && String(held) === this.polled.held) return;
    // Each poll makes Streamlit redraw, which takes the processor from the work that is awaited.
    const { soonest, usual, unanswered } = POLL_MILLISECONDS;
    const blankFor = performance.now() - (this.blankSince ?? -Infinity);
    const wait = this.data.polls < this.polled.number ? unanswered : Math.min(Math.max(blankFor / 4, soonest), usual);
    if (performance.now() - this.polled.at < wait) return;
    this.polled = { at: performance.now(), number: this.polled.number + 1, held: String(held) };
    const dragging = this.dragging ? this.value : null;
    this.send("poll", { held, dragging, person: this.person, changes: this.changes, number: this.polled.number });
  }

  changeScene(scene) {
    this.scene = scene;
    const names = scene.matchings.map(({ rows }) => this.data.groups[rows.groups[0]].name);
    this.picker.replaceChildren(...names.map((name) => element("option", {}, `of ${name}`)));
    this.matching = 0;
    for (const name of ["network", "before", "after"]) this.views[name].content = null;
    this.select(new Set());
  }

  render() {
    // Payloads unpack in their own time, and the visitor may have left the page meanwhile.
    if (!this.root.isConnected) return;
    const { data, value, store } = this;
    if (getComputedStyle(this.root).color !== this.theme?.text) this.theme = readTheme(this.root);
    const stateOf = (...ids) => {
      if (ids.some((id) => data.failed.includes(id))) return "failed";
      return ids.every((id) => store.get(id)) ? "ready" : "waiting";
    };
    const stopState = (stop) => {
      const { value, served, first, frame, ...others } = stop;
      const state = stateOf(frame, ...Object.values(others), ...Object.values(data.common));
      return state === "waiting" && this.latest(stop) ? "provisional" : state;
    };
    // A value just typed in is a stop that the server has yet to hear of.
    const stop = data.stops.find((known) => known.value === value) ?? { value };
    const stops = [...new Set([...data.stops, stop])].sort((one, other) => one.value - other.value);
    const states = stops.map(stopState);
    this.slider.show(stops.map((known) => known.value), value, states);
    const conflict = data.conflicts[data.stops.indexOf(stop)];
    this.conflict.hidden = !conflict;
    setText(this.conflict, conflict ?? "");
    this.slider.showSwitch(data.keepEven, this.unanswered.keep_even ?? data.keepEven?.isOn, data.gain?.lostAt);
    this.status.show(data.wait);

    const words = (text, ...ids) => (stateOf(...ids) === "failed" ? "Not available: see above." : data.wait?.cancelled ? "Cancelled" : text);
    // What the figures that follow the slider are titled and saved under.
    const { applies, symbol, setting } = data.scale;
    const named = applies ? { label: `${symbol} = ${value}`, suffix: `-${setting}-${value}` } : undefined;
    const computing = named ? `Computing ${named.label}…` : "Computing…";
    const [scene, frame] = [store.get(data.common.scene), store.get(stop.frame)];
    // Each step brings its own `before`, so that both are always of the same splits.
    const step = this.latest(stop);
    const now = store.get(stop[step]);
    const before = now?.before ?? store.get(data.common.original);
    const provisional = step === "first";
    const isBlank = !(now && step !== "served" && scene && frame) || this.person !== data.person;
    this.blankSince = isBlank ? (this.blankSince ?? performance.now()) : null;
    if (scene && scene !== this.scene) this.changeScene(scene);
    this.picker.hidden = !scene?.blended;
    for (const card of this.cards) {
      // Assortativity needs no test pairs, so its card is that of the whole graph.
      if (card.source === "graph") {
        const aside = data.fix.reranks
          ? "Re-ranking changes the lists, and leaves the graph as it is."
          : "Of the whole graph that the model learns from, with no links held out.";
        card.show(frame?.assortativity, data.assortativity, aside, words(computing, stop.frame));
      } else {
        const [after, was] = [now, before].map((side) => side?.figures[card.name]);
        const isServed = card.source === "served";
        const waiting = words(computing, isServed ? stop.served : stop.scores);
        const aside = now?.asides[card.name] ?? (card.name === "agreement" ? "The paper's consistency follows from the test splits." : "");
        card.show(after, was, aside, waiting, provisional && !isServed);
      }
      // A band's warning is marked in the picture of bands. Without choice, no figure of lists counts.
      const figures = card === this.cards[0] ? [card.name, "least_exposure"] : [card.name];
      const isAbout = ({ kind, metric }) => (kind === "no choice" ? card.source !== "graph" : kind !== "band" && figures.includes(metric));
      card.warn((now?.cautions ?? []).filter(isAbout).map(({ text }) => text));
    }
    this.bands.show(now?.bands, before?.bands);
    this.notes.show(now, value, data);
    this.groups.show(now, before, provisional);
    const chart = store.get(stop.chart);
    this.charts?.show({ chart, now, before, stop: named, data, theme: this.theme, waiting: words(computing, stop.chart) });
    this.details.show(now, before, frame, { stop: named, provisional, splits: data.splits, transports: data.fix.transports, isFinal: step === "scores" });
    const lists = [data.common.list, stop.list].map((id) => this.person === data.person && store.get(id));
    this.list.show(...lists, data.groups, scene, words(computing, data.common.list, stop.list));
    const followed = this.person ?? lists[0]?.owner?.node;
    if (followed !== this.followed) {
      this.followed = followed;
      this.redrawNodes();
    }
    this.views.show({
      scene,
      frame,
      stop: named,
      data,
      before: store.get(data.common.picture),
      after: store.get(stop.picture),
      matching: this.matching,
      theme: this.theme,
      waiting: {
        scene: words("Computing…", data.common.scene),
        frame: words(computing, data.common.scene, stop.frame),
        before: words("Computing…", data.common.scene, data.common.picture),
        after: words(computing, data.common.scene, data.common.picture, stop.picture),
      },
    });
    const [worth, choice, costs] = [data.common.worth, stop.choice, stop.costs].map((id) => store.get(id));
    const waiting = {
      worth: words("Computing…", data.common.worth),
      choice: words(computing, data.common.worth, stop.choice),
      costs: words(computing, stop.costs),
    };
    if (data.fix.reranks) this.reranking.show({ worth, choice, costs, stop: named, data, theme: this.theme, waiting });

    const cautions = (frame?.cautions ?? []).map((text, at) => (at ? text : `For the whole graph: ${text}`));
    for (const { kind, text } of now?.cautions ?? []) if (kind === "blind spot") cautions.push(text);
    if (now?.converged === false) cautions.push("The solver did not converge on every test split.");
    this.cautions.hidden = !cautions.length;
    setText(this.cautions, `⚠ ${cautions.join(" ")}`);
    Object.assign(this.root.dataset, {
      [setting]: value,
      provisional,
      figures: Boolean(scene && frame),
      current: stopState(stop) === "ready" && this.person === data.person,
      advised: !data.advising,
      complete: states.every((state) => state === "ready"),
    });
  }
}

const mounted = new WeakMap();

export default function (component) {
  const { parentElement, data } = component;
  if (!mounted.get(parentElement)?.root.isConnected) {
    mounted.set(parentElement, new Live(parentElement, data));
  }
  mounted.get(parentElement).receive(component);
}
