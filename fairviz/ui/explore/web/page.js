// Small helpers for the page. Text only ever enters it as text nodes, so names stay names.

function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else made.setAttribute(name, value);
  }
  made.append(...children);
  return made;
}

function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

function help(text) {
  const about = { class: "help", type: "button", "aria-label": text };
  return element("button", about, "?", element("span", { role: "tooltip" }, text));
}

const action = (label, onclick) => element("button", { class: "action", type: "button", onclick }, label);

const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const whole = (value) => value.toLocaleString("en");
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const percent = (share) => `${number(Number((100 * share).toPrecision(2)))}%`;

function readTheme(root) {
  const style = getComputedStyle(root);
  const [red, green, blue] = style.color.match(/[\d.]+/g).map(Number);
  return {
    text: style.color,
    font: style.fontFamily,
    dark: red + green + blue > 384,
    paper: style.getPropertyValue("--st-background-color").trim() || "#fff",
  };
}

function save(blob, name) {
  const link = element("a", { href: URL.createObjectURL(blob), download: `fairviz-${name}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

function saveTable(rows, name) {
  // As in io/export/formula.py: an apostrophe keeps a spreadsheet from running a name.
  const cell = (value) =>
    typeof value === "string"
      ? `"${value.replace(/^(?='*[=+\-@\t\r])/, "'").replaceAll('"', '""')}"`
      : Number(Number.isInteger(value) ? value : (value?.toPrecision(4) ?? NaN)).toString().replace("NaN", "");
  const text = rows.map((row) => row.map(cell).join(",")).join("\r\n");
  save(new Blob([`\ufeff${text}\r\n`], { type: "text/csv" }), `${name}.csv`);
}
