// Keeps the tokens of ui/own_data.py: this tab's in sessionStorage, all tabs' in localStorage.

const FORGET = "forget";
const MOST_TOKENS = 100;
const COOKIE_SECONDS = 7 * 24 * 3600;

function attend({ data, setStateValue }) {
  const key = `fairviz/${data.base}`;
  const all = () => (localStorage.getItem(key) ?? "").split(" ").filter(Boolean);
  const mine = sessionStorage.getItem(key);
  if (data.forget) {
    // The reload empties the page too. The session that follows it ends this one and the others.
    sessionStorage.setItem(key, FORGET);
    return location.reload();
  }
  if (!window.fairvizTab) {
    addEventListener("storage", (event) => {
      const { token } = window.fairvizTab;
      const lists = (text) => text?.split(" ").includes(token);
      // Another tab has had this one's data forgotten.
      if (event.key === key && token && lists(event.oldValue) && !lists(event.newValue)) location.reload();
    });
  }
  if (window.fairvizTab?.visitor !== data.visitor) {
    const greets = Boolean(data.waiting || mine || (mine === null && all().length));
    window.fairvizTab = { visitor: data.visitor, greets };
    if (greets) setStateValue("greeting", { to: data.visitor, mine, all: all(), forget: mine === FORGET });
  }
  if (window.fairvizTab.greets && !data.greeted) return;
  window.fairvizTab.token = data.token;
  sessionStorage.setItem(key, data.token);
  const kept = [...new Set([...all(), data.token])].filter((one) => one && !data.dead.includes(one));
  if (kept.length) localStorage.setItem(key, kept.slice(-MOST_TOKENS).join(" "));
  else localStorage.removeItem(key);
  // Servers on different ports share their cookies, though not their storage.
  const age = kept.length ? COOKIE_SECONDS : 0;
  document.cookie = `${data.cookie}-${location.port}=1; path=/${data.base}; max-age=${age}; samesite=strict`;
}

export default function (component) {
  try {
    attend(component);
  } catch (error) {
    // A browser that allows no storage can restore nothing, but it can still forget.
    if (error.name !== "SecurityError" && error.name !== "QuotaExceededError") throw error;
    const { data, setStateValue } = component;
    if (data.forget) location.reload();
    else if (data.waiting) setStateValue("greeting", { to: data.visitor });
  }
}
