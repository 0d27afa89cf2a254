// Downloads, and saving the changes.

const { el, help, warning, heading } = scripts.core;
const { tell, pageOf, button, buttons, fillWith } = scripts.shell;
const { ask, refused } = scripts.requests;
const { field } = scripts.forms;
const { state, plot } = scripts;

const downloads = ["report", "word", "workbook", "geopackage"].map((output) =>
  button(tell(`get_${output}`), () => ask("output", { ...state.about(), output }, { label: tell("writing") }).then(plot.fetchFile, refused()), { id: `get-${output}` }),
);
const name = field("name", tell("file_name"), { value: `${data.stem}-what-if.toml`, wide: true });
const outcome = el("div", { id: "saved", ariaLive: "polite" });

async function save(file, replace = false) {
  name.blame([]);
  outcome.replaceChildren();
  controls.disabled = true;
  const what = { ...state.about(), name: file, replace, proposal: plot.proposalOf() };
  const answer = await ask("save", what, { label: tell("saving"), control: null }).catch(refused(({ problems }) => name.blame(problems.map(({ text }) => text))));
  controls.disabled = state.isBusy();
  if (answer?.needs_consent) {
    const agree = button(tell("write_into", answer.file), () => save(file, true), { id: "consent", className: "action main" });
    fillWith(outcome, warning(tell("consent", answer.file)), buttons(agree, button(tell("cancel"), () => outcome.replaceChildren())));
  } else if (answer) {
    if (answer.is_own && what.changes.length) state.forgetChanges().catch(refused());
    fillWith(outcome, el("p", null, tell("saved", answer.file)), answer.commands.map((command) => el("pre", null, command)));
  }
}

function onsubmit(event) {
  event.preventDefault();
  save(name.input.value);
}

const own = data.file.split(/[\\/]/).at(-1);
const controls = el(
  "fieldset",
  null,
  heading(tell("download")),
  buttons(downloads),
  help(tell("download_help")),
  el(
    "form",
    { onsubmit },
    heading(tell("save")),
    help(tell("save_help", data.file)),
    name.node,
    buttons(el("button", { id: "save-as", className: "action main" }, tell("save_as")), button(tell("write_into", own), () => save(own), { id: "save-own" })),
    outcome,
  ),
);
state.events.on("busy settled", () => (controls.disabled = state.isBusy()));

return { node: el("section", null, el("h2", null, tell("tab_files")), controls, el("p", null, el("a", { id: "new-study", href: pageOf("") }, tell("new_study")))) };
