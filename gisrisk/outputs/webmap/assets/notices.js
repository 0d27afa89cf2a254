// What the map leaves out, and the notices of the run.

const { say, metres, withPowers } = scripts.text;
const { el, help, fold, section } = scripts.core;
const { cautions, caution } = scripts.panel;

for (const { title, shown, total } of data.thinned) caution(say("thinned", title, shown, total));
for (const { title, moved } of data.simplified) caution(say("simplified", title, metres(moved)));

function noticeItem({ layer, feature_ids: ids, count, message }) {
  const rest = count > ids.length ? ` ${say("more", count - ids.length)}` : "";
  return el("li", null, el("b", null, ids.length ? `${layer} (${ids.join(", ")}${rest}): ` : `${layer}: `), withPowers(message));
}

// The title and the content of a list, or nothing.
function listOf(severity, title) {
  const items = data.notices.filter((notice) => notice.severity === severity).map(noticeItem);
  const leftOut = data.notices_left_out[severity] ?? 0;
  const rest = leftOut > 0 && help(`${say("more", leftOut)}. ${say("more_notices")}`);
  return items.length + leftOut > 0 && [`${say(title)} (${items.length + leftOut})`, el("ul", null, items), rest];
}

// Warnings go where they are seen first; notes wait at the end.
const [warnings, notes] = [listOf("warning", "warnings"), listOf("note", "notes")];
if (warnings) cautions.append(Object.assign(fold(...warnings), { className: "warning" }));
if (notes) section(100, ...notes);
