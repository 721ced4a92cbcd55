// While the server computes: what it is doing, for how long, and a button to cancel or resume.

class Status {
  // `pause(cancelled)` tells the server.
  constructor(pause) {
    this.doing = element("span");
    this.taken = element("small");
    this.button = action("Cancel", () => pause(!this.cancelled));
    this.root = element("div", { class: "status", hidden: "" }, this.doing, this.taken, this.button);
  }

  show(wait) {
    this.root.hidden = !wait;
    if (!wait) return;
    this.cancelled = wait.cancelled;
    setText(this.doing, wait.cancelled ? `Cancelled after ${wait.taken}.` : wait.doing);
    setText(this.taken, wait.cancelled ? "What had finished is shown." : `${wait.taken} so far`);
    setText(this.button, wait.cancelled ? "Resume" : "Cancel");
  }
}
