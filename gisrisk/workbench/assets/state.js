// What the user has changed and drawn, and the way back. A change counts only once its maps are there.

const { tell, memory } = scripts.shell;
const { ask, Refusal } = scripts.requests;
const { prepare, forget } = scripts.frames;

const MOST_UNDONE = 100;
const kept = memory(`study ${data.study}`);
const events = new L.Evented(); // "busy", "maps" and "settled"
const stored = kept.read();
const past = stored?.past ?? [];
let now = stored?.now ?? { changes: [], plot: null, use: "school", people: "" };
let run = null; // the answer that the maps came with
let isBusy = false;

const about = (changes = now.changes) => ({ study: data.study, changes });

async function load(changes) {
  const how = { label: tell("computing") };
  const answer = await ask("maps", about(changes), how);
  const parts = await Promise.allSettled([changes.length > 0 && ask("comparison", about(changes), how), prepare("after", answer.after), prepare("before", answer.before)]);
  const [comparison, ...loaded] = parts.map(({ value }) => value);
  const failed = parts.find(({ status }) => status === "rejected");
  if (!failed) {
    run = { ...answer, comparison };
    forget("whole");
  }
  loaded.forEach((settleFrame) => settleFrame?.(!failed));
  if (failed) throw failed.reason;
}

// `commit` is called once the maps of those changes are shown. If they cannot be, all stays as it was.
async function settle(changes, commit, { anew = false } = {}) {
  const loads = anew || JSON.stringify(changes) !== JSON.stringify(now.changes);
  if (loads && isBusy) throw new Refusal([{ text: tell("busy") }]);
  try {
    if (loads) {
      isBusy = true;
      events.fire("busy");
      await load(changes).finally(() => (isBusy = false));
    }
    commit();
    kept.write({ now, past });
    if (loads) events.fire("maps");
  } finally {
    if (!isBusy) events.fire("settled");
  }
}

const change = (values) =>
  settle(values.changes ?? now.changes, () => {
    past.push(now);
    past.splice(0, past.length - MOST_UNDONE);
    now = { ...now, ...values };
  });

function undo() {
  const at = past.length - 1;
  return settle(past[at].changes, () => ([now] = past.splice(at)));
}

const reload = () => settle(now.changes, () => {}, { anew: true });

// The changes are now part of the study file, and would count twice.
function forgetChanges() {
  [now, past.length] = [{ ...now, changes: [] }, 0];
  kept.write({ now, past });
  return reload();
}

return { events, about, change, undo, reload, forgetChanges, now: () => now, run: () => run, isBusy: () => isBusy, canUndo: () => past.length > 0 && !isBusy };
