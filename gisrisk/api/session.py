"""Runs studies, and keeps what they have in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from numbers import Integral, Real
from os import PathLike
from threading import Event, Lock

from gisrisk import analyses
from gisrisk.analyses.planning.grounds import Grounds
from gisrisk.analyses.planning.proposal import Place, Proposal
from gisrisk.analyses.planning.remedies.solving import with_remedies
from gisrisk.analyses.planning.siting import Siting, judge_site
from gisrisk.analyses.sensitivity.analysis import swings
from gisrisk.analyses.supply import analysis as supply
from gisrisk.api.answers import RepairPlan, Sensitivity, SiteVerdict
from gisrisk.api.results import Results
from gisrisk.api.study import Study
from gisrisk.engine.memory import Memories
from gisrisk.engine.run import Assessment, assessing
from gisrisk.engine.stages import Progress
from gisrisk.engine.workers import start_workers
from gisrisk.errors import InputError, suggest
from gisrisk.notices import Notice
from gisrisk.results.summary import Row, records

_USUAL_MEMORY = 2e9  # bytes
_OBJECTIVES = {"supply": (1.0, 0.0), "deaths": (0.0, 1.0)}


class Session:
    """Computes only what has changed since the studies that it ran before. Its results are those of a fresh run.

    It keeps about ``memory`` bytes, and with 0 nothing. ``workers`` is a number of local processes, and ``scheduler``
    the address of a Dask cluster to use instead. Calls from several threads take turns.

    Each method takes ``progress``, which is called with the name of a task, the steps done and the steps in all,
    and ``cancel``: once that event is set, the call ends with `CancelledError` after the step under way.
    """

    def __init__(
        self, *, memory: float = _USUAL_MEMORY, workers: int | None = None, scheduler: str | None = None
    ) -> None:
        if not (isinstance(memory, int | float) and memory >= 0):
            raise InputError(f"memory must be a number of bytes, like 2e9, not {memory!r}.")
        _check_kinds(Integral, "a whole number", workers=workers)
        self._memories = Memories.within(memory) if memory else None
        self._workers, self._scheduler, self._turn = workers, scheduler, Lock()

    def run(self, study: Study, *, progress: Progress | None = None, cancel: Event | None = None) -> Results:
        """Read a study's inputs and compute it. Bad input raises `InputError` with every problem found."""
        with self._assessing(_required(study), progress, cancel) as assessment:
            return Results(assessment.outcome(analyses.views()), self._workers)

    def site(
        self,
        study: Study,
        proposal: Place,
        *,
        use: str,
        people: float | None = None,
        rules: str | PathLike[str] | None = None,
        layer: str | None = None,
        crs: str | None = None,
        remedies: bool = False,
        nearest: bool = True,
        progress: Progress | None = None,
        cancel: Event | None = None,
    ) -> SiteVerdict:
        """Say whether something may be built at a place, and why.

        The proposal is a GeoDataFrame, a file with its ``layer`` and ``crs``, or (lon, lat) in WGS 84. ``people`` are
        those of all its features; by default they follow from use and floor area. ``rules`` replace the study's.
        With ``remedies`` it also finds what would pass, and whether the verdict holds across the uncertain inputs.
        Without ``nearest`` it spares the search for ``nearest_allowed``, which is then None.
        """
        _check_kinds(Real, "a number", people=people)
        narrowed = _for_risk(_required(study)._with_rules(rules), "zones", "landuse")
        with self._assessing(narrowed, progress, cancel, varies=remedies) as assessment:
            siting = Siting.of(assessment, wanted := Proposal(proposal, str(use), people, layer, crs))
            verdict = judge_site(assessment, siting, wanted.use_class, nearest=nearest)
            if not remedies:
                return SiteVerdict(**vars(verdict))
            verdict = with_remedies(verdict, siting)
            assessment.context.log.raise_problems()
            return SiteVerdict._with_remedies(verdict, Grounds.of(siting, verdict.remedies or []))

    def sensitivity(
        self, study: Study, *, progress: Progress | None = None, cancel: Event | None = None
    ) -> Sensitivity:
        """Vary each uncertain input alone, and say how far it moves the expected deaths and the 1e-6 contour."""
        with self._assessing(_for_risk(_required(study)), progress, cancel, varies=True) as assessment:
            assessment.check()
            found = swings(assessment.context)
            assessment.context.log.raise_problems()
            warnings = [each for each in assessment.notices() if each.severity == "warning"]
            return Sensitivity(**vars(found), language=study._settings.language, notices=warnings)

    def repair(
        self,
        study: Study,
        *,
        budget: float | None = None,
        objective: str | None = None,
        supply_weight: float | None = None,
        deaths_weight: float | None = None,
        progress: Progress | None = None,
        cancel: Event | None = None,
    ) -> RepairPlan:
        """Choose the repairs that lower risk the most within a budget. What is not given is as in ``[repairs]``.

        ``objective`` is "supply" or "deaths"; or give the weights of their sum.
        """
        if objective is not None:
            if objective not in _OBJECTIVES:
                raise InputError(f"There is no objective {objective!r}. {suggest(str(objective), _OBJECTIVES)}")
            if supply_weight is not None or deaths_weight is not None:
                raise InputError("Give an objective or weights, not both.")
            supply_weight, deaths_weight = _OBJECTIVES[objective]
        changes = {"budget": budget, "supply_weight": supply_weight, "deaths_weight": deaths_weight}
        _check_kinds(Real, "a number", **changes)
        with self._assessing(_for_repairs(_required(study), changes), progress, cancel) as assessment:
            assessment.check()
            supply.network(assessment.context)
            layers, plan = supply.repairs(assessment.context)
            own = ("supply", "repairs", "measures")
            notices = [each for each in assessment.notices() if each.layer in own or each.severity == "warning"]
            notices = [each for each in notices if each.code != "measure_in_force"]  # the plan says which it makes
            found = RepairPlan(**deepcopy(vars(plan)), curve=records(layers["repair_curve"]), notices=notices)
            return found._in_language(study._settings.language, study._settings.currency)

    def _checked_analyses(self, study: Study, progress: Progress | None, cancel: Event | None) -> list[str]:
        """Those that a run would do. The study's problems are raised."""
        with self._assessing(study, progress, cancel) as assessment:
            assessment.check()
            context = assessment.context
            return [each.name for each in context.analyses if each.name and context.is_on(each.name)]

    @contextmanager
    def _assessing(
        self, study: Study, progress: Progress | None, cancel: Event | None, *, varies: bool = False
    ) -> Iterator[Assessment]:
        """A call that ``varies`` the study needs a memory, if only until it ends."""
        varies = varies or bool(dict(study._settings)["measures"]) or study._settings.names("sensitivity")
        if not (cancel is None or hasattr(cancel, "is_set")):
            raise TypeError(f"cancel must be a threading.Event, not {cancel!r}.")
        with (
            self._turn,
            start_workers(self._workers, self._scheduler) as workers,
            assessing(
                study._settings,
                study._file,
                list(analyses.installed().values()),
                memories=self._memories or (Memories.within(_USUAL_MEMORY) if varies else None),
                workers=workers,
                progress=progress,
                cancel=cancel,
            ) as assessment,
        ):
            yield assessment


def _required(study: Study) -> Study:
    if not isinstance(study, Study):
        raise TypeError(f"This takes a Study, not {type(study).__name__}. Use Study.from_file(path).")
    return study


def _check_kinds(kind: type, called: str, **arguments: object) -> None:
    for name, value in arguments.items():
        if value is not None and (isinstance(value, bool) or not isinstance(value, kind)):
            raise TypeError(f"{name} must be {called}, not {value!r}.")


def _for_risk(study: Study, *others: str) -> Study:
    """With risk, some ``others``, and escalation only if that counts in risk."""
    settings = study._settings
    domino = ["domino"] * (dict(settings)["domino"].in_risk and settings.wants("domino"))
    return study.replace(analyses=["risk", *others, *domino], parcels=None)


def _for_repairs(study: Study, changes: dict[str, float | None]) -> Study:
    """With only the analyses that the objective needs."""
    if dict(study._settings)["repairs"] is None and not dict(study._settings)["measures"]:
        name = study._file.path or "The study"
        raise InputError(
            f"{name} has no [repairs]. Add that table, with the path of the candidates, or [[measures]] with a cost."
        )
    study = study.replace(repairs={key: value for key, value in changes.items() if value is not None})
    keys = dict(study._settings)
    if keys["repairs"].budget is None:
        raise InputError("There is no budget. Give --budget, or set budget under [repairs].")
    deaths = keys["repairs"].weights(has_supply=keys["supply"] is not None)[1] > 0
    return study.replace(analyses=["supply", *["risk"] * deaths], parcels=None)


def run(
    study: Study,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Results:
    """`Session.run`, in a session that keeps nothing."""
    return Session(memory=0, workers=workers, scheduler=scheduler).run(study, progress=progress, cancel=cancel)


def site(
    study: Study,
    proposal: Place,
    *,
    use: str,
    people: float | None = None,
    rules: str | PathLike[str] | None = None,
    layer: str | None = None,
    crs: str | None = None,
    remedies: bool = False,
    nearest: bool = True,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> SiteVerdict:
    """`Session.site`, in a session that keeps nothing."""
    return Session(memory=0).site(
        study,
        proposal,
        use=use,
        people=people,
        rules=rules,
        layer=layer,
        crs=crs,
        remedies=remedies,
        nearest=nearest,
        progress=progress,
        cancel=cancel,
    )


def repair(
    study: Study,
    *,
    budget: float | None = None,
    objective: str | None = None,
    supply_weight: float | None = None,
    deaths_weight: float | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> RepairPlan:
    """`Session.repair`, in a session that keeps nothing."""
    return Session(memory=0).repair(
        study,
        budget=budget,
        objective=objective,
        supply_weight=supply_weight,
        deaths_weight=deaths_weight,
        progress=progress,
        cancel=cancel,
    )


def sensitivity(study: Study, *, progress: Progress | None = None, cancel: Event | None = None) -> Sensitivity:
    """`Session.sensitivity`, in a session that keeps nothing."""
    return Session(memory=0).sensitivity(study, progress=progress, cancel=cancel)


def check(study: Study) -> tuple[list[Row], list[Notice], tuple[str, ...]]:
    """What ``gisrisk check`` prints: the record of the inputs, the notices and the problems."""
    with Session(memory=0)._assessing(study, None, None) as assessment:
        try:
            assessment.check()
        except InputError as error:
            return assessment.read().origins, assessment.notices(), error.problems
        return assessment.read().origins, assessment.notices(), ()
