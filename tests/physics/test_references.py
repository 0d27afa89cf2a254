"""Every model, constant and public function of the physics says where it comes from."""

import inspect
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import pytest

from gisrisk import hazards, physics
from gisrisk.hazards.base.model import HazardModel
from gisrisk.physics.constants import CONSTANTS
from gisrisk.physics.references import MODELS, ORIGINS, REFERENCES, SEEN, STATUSES, models_in_use, translated
from tests.physics import reference_docs

NO_PHYSICS = ("arrays", "axial_table", "references")


def modules(package):
    return [import_module(f"{package.__name__}.{each.name}") for each in pkgutil.iter_modules(package.__path__)]


def public(owner, module):
    found = (each for name, each in vars(owner).items() if not name.startswith("_") and callable(each))
    return [each for each in found if getattr(each, "__module__", "") == module.__name__]


def documented():
    """Functions, the methods of exported classes, and the other classes that compute."""
    for module in modules(physics):
        for each in [] if module.__name__.endswith(NO_PHYSICS) else public(module, module):
            if not inspect.isclass(each):
                yield each
            elif each.__name__ in physics.__all__:
                yield from public(each, module)
            elif public(each, module):
                yield each


@pytest.mark.parametrize("function", list(documented()), ids=lambda each: each.__qualname__)
def test_a_docstring_gives_units_a_valid_range_and_a_source(function):
    prose = inspect.getdoc(function).partition(">>>")[0]
    assert inspect.isclass(function) or re.search(r"\[.+\]", prose), "Give the units in brackets"
    assert re.search(r"^Valid \w", prose, re.MULTILINE)
    source = re.search(r"^Source: (`\w+`(, `\w+`)*)\.$", prose, re.MULTILINE)
    assert source
    assert set(re.findall(r"\w+", source[1])) <= set(MODELS)


def test_nothing_in_the_physics_is_only_called_checked_or_a_papers():
    files = Path(physics.__file__).parent.glob("*.py")
    assert [file.name for file in files if re.search(r"\((paper|checked)\b", file.read_text("utf-8"))] == []


def test_every_key_exists_and_every_entry_is_used():
    cited = {key for each in ORIGINS.values() for key in each.origins + each.checked_against}
    assert cited | {each.through for each in REFERENCES.values() if each.through} == set(REFERENCES)
    assert {each.origin for each in CONSTANTS.values()} | {"set_in_study", *MODELS} == set(ORIGINS)
    assert all(each.origins for each in ORIGINS.values())
    assert {each.status for each in MODELS.values()} <= set(STATUSES)


def test_a_work_that_is_second_hand_names_one_that_was_opened():
    for work in REFERENCES.values():
        assert work.seen in SEEN
        assert (work.seen == "second_hand") == (work.through is not None)
        assert work.through is None or REFERENCES[work.through].seen == "opened"


def test_every_name_and_check_has_one_ukrainian_text():
    for text in [each.name for each in MODELS.values()] + [each.check for each in ORIGINS.values()]:
        assert re.search("[а-я]", text.uk)
        assert translated(text.en, "uk") == text.uk


def test_the_built_in_hazards_name_models_of_the_table():
    found = [each for module in modules(hazards) for each in vars(module).values() if isinstance(each, HazardModel)]
    assert found
    assert all(each.references and set(each.references) <= set(MODELS) for each in found)


@pytest.mark.parametrize(
    "name", ["friction", "bell", "sphere", "kalghatgi", "power_law", "wind", "hydrogen", "jet_cloud", "eisenberg"]
)
def test_a_model_is_cited_where_its_name_is_in_use(name):
    assert name in set(models_in_use({name})) - set(models_in_use(set()))


def test_a_hazard_cites_what_it_names_but_no_choice_that_was_not_made():
    used = models_in_use({"friction"}, ["friction", "bell", "transmissivity"])
    assert {"friction", "transmissivity"} <= set(used)
    assert "bell" not in used


def test_the_page_of_references_is_up_to_date():
    page = reference_docs.PAGE.read_text("utf-8")
    assert page == reference_docs.current_page(), "Run python -m tests.physics.reference_docs"
