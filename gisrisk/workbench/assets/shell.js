// The page around the work: the bar at the top, the panel, and the line of progress and messages below.

const { words, fill } = scripts.text;
const { el } = scripts.core;

const tell = (key, ...values) => fill(words.workbench[key], ...values);
const here = new URLSearchParams(location.search);

// Every address carries the token.
const address = (path, more = {}) => `${path}?${new URLSearchParams({ token: here.get("token"), ...more })}`;
const pageOf = (study, language = data.language) => address("/", { study, language });

const title = el("h1", null, "gisrisk");
const other = data.language === "uk" ? "en" : "uk";
const tools = el("nav", null);
const top = el("header", { id: "top" }, title, tools, el("a", { id: "language", href: pageOf(data.study ?? "", other), lang: other }, tell("other_language")));
const panel = el("div", { id: "scroller" });
const status = el("div", { id: "status", ariaLive: "polite" });
document.body.prepend(top, el("aside", { id: "panel" }, panel), status);

const button = (label, onclick, more = {}) => el("button", { type: "button", className: "action", onclick, ...more }, label);
const buttons = (...all) => el("div", { className: "buttons" }, all);
const problem = (text) => el("p", { className: "problem", role: "alert" }, text);
const notice = ({ severity, text }) => el("p", { className: severity === "warning" ? "warning" : "help" }, scripts.text.withPowers(text));
const fillWith = (node, ...content) => node.replaceChildren(...content.flat(Infinity).filter(Boolean));

// It stays until it is closed.
function message(text) {
  const line = el("div", { className: "problem", role: "alert" }, el("span", null, text), button(tell("close"), () => line.remove()));
  status.append(line);
}

// What the tab holds through a reload or a change of language. A browser may refuse to keep it.
function memory(name) {
  const key = `${here.get("token")} ${name}`;
  const attempt = (action) => {
    try {
      return action();
    } catch {
      return null;
    }
  };
  return { read: () => attempt(() => JSON.parse(sessionStorage.getItem(key))), write: (value) => attempt(() => sessionStorage.setItem(key, JSON.stringify(value))) };
}

return { tell, address, pageOf, title, tools, panel, status, button, buttons, problem, notice, fillWith, message, memory };
