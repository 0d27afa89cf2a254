import json
import math
import pickle
from xml.etree import ElementTree

import pytest

from gisrisk.errors import InputError
from gisrisk.inputs.log import Log
from gisrisk.inputs.tree_files import read_trees
from gisrisk.outputs.tree_svg import event_tree_svg, fault_tree_svg
from gisrisk.reliability.tree_parts import Event, Gate
from gisrisk.reliability.trees import TreeModel

FAULTS = """
format = 1
mission_time = "10 yr"
[events]
corrosion = 0.01
digging = { rate = "1e-3 /yr", label = "Земляні роботи" }
marked = false
[gates]
loss = { or = ["corrosion", "hit"], label = "<script>alert(1)</script> & \\u0007" }
hit = { and = ["digging", "unmarked"] }
unmarked = { not = "marked" }
"""
FIRES = """
format = 1
[events]
prompt = { given = true, probability = 0.6 }
late = { given = true }
[[sequences]]
name = "fire"
path = { prompt = true }
effects = ["jet"]
[[sequences]]
name = "fire"
path = { prompt = false, late = true }
effects = ["jet"]
[[sequences]]
name = "dispersal"
path = { prompt = false, late = false }
"""


def xml(formula, more=""):
    events = [("a", 0.1), ("b", 0.2)]
    data = "".join(f'<define-basic-event name="{n}"><float value="{p}"/></define-basic-event>' for n, p in events)
    return (
        f'<opsa-mef><define-fault-tree name="t"><define-gate name="top">{formula}</define-gate>'
        f"{data}{more}</define-fault-tree></opsa-mef>"
    )


def xml_event(expression):
    return xml('<event name="c"/>', f'<define-basic-event name="c">{expression}</define-basic-event>')


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


@pytest.fixture
def write(tmp_path):
    def call(*texts):
        files = [tmp_path / f"tree{n}.{'xml' if text.startswith('<') else 'toml'}" for n, text in enumerate(texts)]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text, encoding="utf-8")
        return files

    return call


def test_a_rate_acts_over_the_mission_time(write):
    assert read_trees(write(FAULTS), Log()).top_probability() == pytest.approx(1 - 0.99 * math.exp(-0.01))


def test_sequences_of_one_name_add_up_before_and_after_pickling(write):
    model = read_trees(write(FIRES), Log())
    assert model.given == {"prompt", "late"}
    assert model.sequences["fire"].effects == ("jet",)
    assert model.sequence_probabilities({"late": 0.5, "other": 7}) == pytest.approx({"fire": 0.8, "dispersal": 0.2})
    copy = pickle.loads(pickle.dumps(model))
    assert copy.sequence_probabilities({"prompt": 0.1, "late": 0}) == pytest.approx({"fire": 0.1, "dispersal": 0.9})


@pytest.mark.parametrize("given", [{}, {"late": 1.5}, {"late": math.nan}])
def test_a_missing_or_impossible_given_event_is_named(write, given):
    with pytest.raises(InputError, match="event 'late'"):
        read_trees(write(FIRES), Log()).sequence_probabilities(given)


def test_toml_and_xml_files_share_their_names(write):
    files = write(xml('<and><event name="a"/><event name="c"/></and>'), "format = 1\nevents = { c = 0.5 }")
    assert read_trees(files, log := Log()).top_probability() == pytest.approx(0.05)
    assert [notice.feature_id for notice in log.notices] == ["b"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (xml('<nand><event name="a"/><event name="b"/></nand>'), 0.98),
        (xml('<nor><event name="a"/><not><event name="b"/></not></nor>'), 0.18),
        (xml('<and><event name="a"/><constant value="true"/></and>'), 0.1),
        (xml_event(f"<Weibull>{floats(100, 2, 10, 60)}</Weibull>"), 1 - math.exp(-0.25)),
        (xml_event(f"<periodic-test>{floats(0.01, 100, 30, 250)}</periodic-test>"), 1 - math.exp(-0.2)),
        (xml_event(f"<GLM>{floats(0, 1, 3, 1e6)}</GLM>"), 0.25),
        (xml_event(f"<beta-deviate>{floats(1, 3)}</beta-deviate>"), 0.25),
    ],
)
def test_open_psa_constructs_give_their_textbook_values(write, text, expected):
    assert read_trees(write(text), Log()).top_probability() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FAULTS.replace('not = "marked"', 'not = "loss"'), "loss -> hit -> unmarked -> loss"),
        (FAULTS.replace('["corrosion"', '["corosion"'), "Did you mean 'corrosion'?"),
        (FAULTS.replace("0.01", '{ label = "x" }'), "event 'corrosion': It has no probability"),
        (FAULTS.replace("0.01", "1.01"), "event 'corrosion': probability: 1.01 is impossible"),
        (FAULTS.replace('"1e-3 /yr"', "1e-3"), "event 'digging': rate: 0.001 has no unit"),
        (FAULTS.replace("{ and =", "{ andd ="), "gate 'hit': Unknown key 'andd'. Did you mean 'and'?"),
        (FAULTS.replace("{ and =", "{ at_least = 3, of ="), "at least 3 of 2"),
        (FAULTS.replace("{ and =", '{ or = ["marked"], and ='), "exactly one of"),
        (FAULTS + 'spare = { or = ["marked"] }', "The top could be any of loss, spare"),
        (FAULTS + 'marked = { or = ["digging"] }', "gate 'marked': The name is already defined"),
        (FIRES[: FIRES.rindex("[[")], "Add a sequence with path = { prompt = false, late = false }"),
        (FIRES.replace("late = false", "late = true"), "{ prompt = false, late = true } is doubled"),
        (FIRES.replace("prompt = false, late = false", "late = false, prompt = false"), "ask different things"),
        (FIRES.replace('["jet"]', '["flash"]', 1), "Give both the same effects"),
        (xml('<imply><event name="a"/><event name="b"/></imply>'), "gate 'top': <imply> is not supported"),
        (xml('<event name="top"/>'), "top -> top"),
        (xml_event(""), "event 'c': It has no probability"),
        (xml_event(f"<div>{floats(1, 0)}</div>"), "<div> of [1.0, 0.0] has no value"),
        (xml('<event name="a"/>', "<define-substitution/>"), "<define-substitution> is not supported"),
        ('<!DOCTYPE x [<!ENTITY e SYSTEM "other.txt">]><opsa-mef>&e;</opsa-mef>', "declares XML entities"),
        ("<opsa-mef>", "not valid XML"),
    ],
)
def test_a_faulty_file_is_refused_with_its_name_and_the_fault(write, cli, text, message):
    done = cli("tree", *(files := write(text)))
    assert (done.code, done.out) == (2, "")
    assert message in done.err
    assert files[0].name in done.err


def test_a_tree_too_big_for_the_memory_is_refused(write, cli):
    """Each x is paired with three scattered y, so any order of the events leaves many pairs open at once."""
    pairs = [(n, m) for n in range(40) for m in ((7 * n + 3) % 40, (11 * n + 5) % 40, n)]
    lines = ["format = 1", "[events]", *(f"{side}{n} = 0.1" for side in "xy" for n in range(40)), "[gates]"]
    lines += [f'g{k} = {{ and = ["x{n}", "y{m}"] }}' for k, (n, m) in enumerate(pairs)]
    lines += [f"top = {{ or = {[f'g{k}' for k in range(len(pairs))]} }}"]
    done = cli("tree", *write("\n".join(lines)), "--memory", "1 MB")
    assert done.code == 2
    assert "too big to solve exactly in 1 MB" in done.err


def test_a_tree_of_too_many_events_is_refused():
    events = {f"e{n}": Event(0.1) for n in range(10_001)}
    with pytest.raises(InputError, match="10,001 events"):
        TreeModel(events, {"top": Gate("or", tuple(events))}).top_probability()


def test_a_chain_thousands_of_gates_deep_is_solved():
    events = {f"e{n}": Event(1e-4) for n in range(3001)}
    gates = {f"g{n}": Gate("xor" if n == 0 else "or", (f"e{n}", f"g{n + 1}")) for n in range(3000)}
    model = TreeModel(events, gates | {"g3000": Gate("or", ("e3000",))})
    rest = 1 - 0.9999**3000
    assert model.top_probability() == pytest.approx(1e-4 * (1 - rest) + 0.9999 * rest)
    assert model.cut_set_count() == 3001


def test_the_command_prints_and_draws_both_trees(write, cli, tmp_path):
    files = write(FAULTS, FIRES)
    result = json.loads(cli("tree", *files, "--set", "late=0,5", "--json", "--svg", "drawn").out)
    assert result["cut_set_count"] == 2
    assert result["sequences"] == pytest.approx({"fire": 0.8, "dispersal": 0.2})
    assert sorted(file.name for file in (tmp_path / "drawn").iterdir()) == ["event_tree.svg", "fault_tree.svg"]
    assert "Земляні роботи" in cli("tree", *files, "--set", "late=0.5").out
    assert "Did you mean 'late'?" in cli("tree", *files, "--set", "lat=0.5").err


def words(svg):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def test_labels_stay_text_in_a_drawing(write):
    svg = fault_tree_svg(read_trees(write(FAULTS), Log()))
    assert "<script" not in svg
    assert {"<script>alert(1)</script> &", "Земляні роботи", "corrosion", "0.0199"} <= set(words(svg))


def test_an_event_tree_is_drawn_with_its_numbers_and_no_words_of_its_own(write):
    model = read_trees(write(FIRES), Log())
    names = {"prompt", "late", "fire", "dispersal", "так", "ні"}
    drawn = words(event_tree_svg(model, {"late": 0.25}, yes="так", no="ні"))
    assert set(drawn) == names | {"0.6", "0.4", "0.25", "0.75", "0.1", "0.3"}
    assert "?" in words(event_tree_svg(model))
