// One node's suggestions, without the fix and with it.

// Such as "7 lower pay, 3 higher pay". Items without groups are in one called "items".
function itemMix(places, groups) {
  const counts = groups.map(({ name }, at) => [places.filter(({ group }) => group === at).length, name]);
  return counts.filter(([count]) => count).map((entry) => entry.join(" ")).join(", ");
}

class Ranking {
  constructor(stage, title, shared) {
    this.shared = shared;
    this.count = element("small");
    this.places = element("ol");
    const label = element("p", {}, element("b", {}, title), this.count);
    this.root = element("div", { class: "ranking stale", "data-stage": stage }, label, this.places);
  }

  // Places that the list `other` lacks are outlined.
  show(list, other, groups, scene, waiting) {
    this.root.classList.toggle("stale", !list);
    if (!list) return setText(this.count, waiting);
    const { owner, places } = list;
    const across = places.filter(({ group }) => group !== owner.group).length;
    const byLot = places.filter((place) => place.byLot).length;
    const mix = this.shared.data.kind.hasItems ? itemMix(places, groups) : `${across} of ${places.length} from other groups`;
    setText(this.count, places.length ? mix + (byLot ? `, ${byLot} by lot` : "") : "Nothing is left to suggest.");
    const sources = [list, other, groups, scene];
    if (this.sources?.every((source, at) => source === sources[at])) return;
    this.sources = sources;
    const place = ({ node, name, group }) => {
      const isNew = other && !other.places.some((known) => known.node === node);
      const about = { type: "button", title: `${name}: ${groups[group].name}${isNew ? ", new" : ""}` };
      const button = element("button", about, swatch(groups[group]), name);
      button.onclick = () => this.shared.choose(node);
      button.disabled = !scene?.hasList[scene.nodes.indexOf(node)];
      button.classList.toggle("new", Boolean(isNew));
      button.style.setProperty("--group", groups[group].colour);
      return element("li", {}, button);
    };
    this.places.replaceChildren(...places.map(place));
  }
}

class PersonList {
  constructor(shared, kind) {
    this.kind = kind;
    this.heading = element("span", {}, `What one ${kind.owner} is shown`);
    this.hint = element("small");
    this.before = new Ranking("before", "Without a fix", shared);
    this.after = new Ranking("after", "Now", shared);
    this.opener = action("Open in People", () => shared.trigger("open", { node: this.node }));
    const about =
      `This ${kind.owner}'s list, best first, from the model trained on the whole graph. An outline marks ` +
      "what is new in it. One list can be uneven while all lists together are even.";
    this.root = element(
      "section",
      { class: "person" },
      element("header", {}, element("h3", {}, this.heading, help(about)), this.hint, this.opener),
      this.before.root,
      this.after.root,
    );
  }

  show(before, after, groups, scene, waiting) {
    this.before.show(before, null, groups, scene, waiting);
    this.after.show(before && after, before, groups, scene, waiting);
    this.opener.disabled = !before;
    if (!before) return;
    const { owner, dueAcross } = before;
    this.node = owner.node;
    const name = /^\d+$/.test(owner.name) ? `${this.kind.owner} ${owner.name}` : owner.name;
    setText(this.heading, `Suggested to ${name} (${groups[owner.group].name})`);
    const even = `An even list has ${dueAcross.toFixed(1)} from other groups on average.`;
    setText(this.hint, `${this.kind.hasItems ? "" : even} Click any ${this.kind.owner} in a picture to see their list.`);
  }
}
