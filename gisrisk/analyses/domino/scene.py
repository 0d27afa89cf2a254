"""The surroundings of some places: all that a chain from there can draw in, and what any releases do to it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gisrisk.analyses.domino.feed import LASTING, between_levels
from gisrisk.analyses.domino.layout import DominoLayout
from gisrisk.analyses.domino.loads import Loads, hazard
from gisrisk.analyses.domino.places import nearest_places
from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.escalation import TANK_HEAT_FROM
from gisrisk.physics.sector_jet import LENGTH_EXPONENT
from gisrisk.scenarios.attack import FLAME, HEAT, heat_chance
from gisrisk.spatial.frames import Indices

_FEW = 64  # places of an item, up to which a scene holds them all
_DENSE_UP_TO = 20_000_000  # entries


class Releases(NamedTuple):
    """Failures that release gas."""

    run: Indices
    place: Indices
    state: Indices
    is_leak: np.ndarray

    def where(self, chosen: Any) -> "Releases":
        return Releases._make(each[chosen] for each in self)

    def joined(self, others: "Releases") -> "Releases":
        return Releases._make(map(np.concatenate, zip(self, others, strict=True)))


class Cut(NamedTuple):
    """A link that is taken away."""

    places: Indices
    item: int


@dataclass(frozen=True)
class Scene:
    """Its columns are its ``targets``: the items, then the roofs."""

    loads: Loads
    targets: Indices
    places: Indices
    _fluxes: dict[int, Any] = field(default_factory=dict, compare=False)

    @property
    def layout(self) -> DominoLayout:
        return self.loads.layout

    @cached_property
    def items(self) -> Indices:
        return self.targets[self.targets < len(self.layout.targets.strokes)]

    @cached_property
    def roofs(self) -> tuple[Indices, Indices]:
        """For each, the columns of the item under it and of its hall."""
        about = self.layout.targets.table.iloc[self.targets[len(self.items) :]]
        return np.searchsorted(self.items, about["item"]), np.searchsorted(self.items, about["hall"])

    @cached_property
    def is_building(self) -> np.ndarray:
        return np.asarray(self._builds == "building")

    def falling(self, hazards: Floats) -> Floats:
        """[run, roof]: its hazard, which is no more than that of its hall."""
        return np.minimum(hazards[:, len(self.items) :], hazards[:, self.roofs[1]])

    def chances(self, hazards: Floats) -> FloatArray:
        """[run, item]: that it fails, by itself or under its roof."""
        total = hazards[:, : len(self.items)].astype(float)
        np.add.at(total.T, self.roofs[0], self.falling(hazards).T)
        return np.asarray(-np.expm1(-total))

    def hazards(self, count: int, every: Releases, is_new: np.ndarray, cut: Cut | None = None) -> tuple[Floats, Floats]:
        """[run, column] in some runs: of the blows and flames of the new releases, and of the heat of them all."""
        share = self.layout.flow_shares(every.run, every.place, every.is_leak, LASTING)
        found = self._sudden(count, every.where(is_new), share[is_new]), self._heat(count, every, share)
        if cut is not None:
            rest, columns = ~np.isin(every.place, cut.places), self.layout.targets.item[self.targets] == cut.item
            found[0][:, columns] = self._sudden(count, every.where(is_new & rest), share[is_new & rest])[:, columns]
            found[1][:, columns] = self._heat(count, every.where(rest), share[rest])[:, columns]
        # A hall that holds gas is no target of its own release, so its roof counts as a load on what stands under it.
        for roof in self._roofs_of_sources:
            for each in found:
                each[:, self.roofs[0][roof]] += each[:, len(self.items) + roof]
                each[:, len(self.items) + roof] = 0
        return found

    @cached_property
    def _roofs_of_sources(self) -> list[int]:
        return [roof for roof, hall in enumerate(self.items[self.roofs[1]]) if hall in self.layout.places_of]

    def _sudden(self, count: int, new: Releases, share: FloatArray) -> Floats:
        states, width = self.layout.states, len(self.targets)
        release, _, row = self._rows(new, states.blows, self._blow_rows[0])
        total = _summed(count, new.run[release], row, np.ones(len(row)), self._blows)
        release, slot, row = self._rows(new, states.fires, self._fire_rows[0])
        is_fed = states.is_fed[self.layout.attack_of[new.place[release]], new.state[release], slot]
        length, flames = np.where(is_fed, share[release] ** LENGTH_EXPONENT, 1), self._overreach[row]
        reached = np.diff(flames.indptr)
        cells = np.repeat(new.run[release] * width, reached) + flames.indices
        cells = cells if (length == 1).all() else cells[flames.data * np.repeat(length, reached) >= 1]
        total += np.bincount(cells, minlength=count * width).reshape(count, width) * self._contact
        return total

    def _heat(self, count: int, every: Releases, share: FloatArray) -> Floats:
        layout, flux = self.layout, np.zeros((count, len(self.targets)), dtype=np.float32)
        release, slot, row = self._rows(every, layout.states.fires, self._fire_rows[0])
        at = layout.attack_of[every.place[release]], every.state[release], slot
        fire, level, weight = between_levels(np.where(layout.states.is_fed[at], share[release], 1))
        run, row, lasts = every.run[release[fire]], row[fire], layout.states.lasting[at][fire]
        for each in np.flatnonzero(np.bincount(level)).tolist():
            for columns, matrix, counts in zip(
                (~self.is_building, self.is_building), self._flux(each), (lasts, True), strict=True
            ):
                chosen = (level == each) & counts
                flux[:, columns] += _summed(count, run[chosen], row[chosen], weight[chosen], matrix)
        duration, constants = np.zeros(count), layout.sources.method.constants
        np.maximum.at(duration, every.run, layout.states.duration[layout.attack_of[every.place], every.state])
        hot, column = np.nonzero(flux >= min(TANK_HEAT_FROM, constants["vessel_heat_from_w_m2"]))
        found, (volume, factor) = np.zeros_like(flux), self._bearing
        for build, is_own in self._by_build.items():
            some = hot[is_own[column]], column[is_own[column]]
            chance = heat_chance(flux[some], build, volume[some[1]], duration[some[0]], constants)
            found[some] = hazard(chance * factor[some[1]])
        return found

    def _rows(self, releases: Releases, slots: Indices, first: Indices) -> tuple[Indices, Indices, Indices]:
        """For each load of some releases: its release, its slot, and its row here."""
        loads = slots[self.layout.attack_of[releases.place], releases.state]
        release, slot = np.nonzero(loads >= 0)
        return release, slot, first[np.searchsorted(self.places, releases.place)[release]] + loads[release, slot]

    def _own_rows(self, rows: Indices) -> tuple[Indices, Indices]:
        """Each place's first row here, and the rows that are taken from the whole matrix."""
        counts = np.diff(rows)[self.places]
        first = np.cumsum(counts) - counts
        return first, np.repeat(rows[self.places] - first, counts) + np.arange(counts.sum())

    @cached_property
    def _blow_rows(self) -> tuple[Indices, Indices]:
        return self._own_rows(self.loads.blow_rows)

    @cached_property
    def _fire_rows(self) -> tuple[Indices, Indices]:
        return self._own_rows(self.loads.fire_rows)

    @cached_property
    def _blows(self) -> Any:
        return _quickest(self.loads.blows[self._blow_rows[1]][:, self.targets])

    @cached_property
    def _overreach(self) -> Any:
        return self.loads.overreach[self._fire_rows[1]][:, self.targets]

    def _flux(self, level: int) -> list[Any]:
        """On equipment, and on buildings."""
        if level not in self._fluxes:
            own = self.loads.flux(level)[self._fire_rows[1]]
            self._fluxes[level] = [_quickest(own[:, self.targets[self.is_building == each]]) for each in (False, True)]
        found: list[Any] = self._fluxes[level]
        return found

    @cached_property
    def _builds(self) -> np.ndarray:
        return np.asarray(self.layout.targets.table["build"].to_numpy()[self.targets])

    @cached_property
    def _by_build(self) -> dict[str, np.ndarray]:
        return {build: self._builds == build for build in dict.fromkeys(self._builds)}

    @cached_property
    def _bearing(self) -> tuple[FloatArray, FloatArray]:
        """Each column's volume, and what its protection leaves of the chance of failing by heat."""
        targets = self.layout.targets
        return targets.table["volume"].to_numpy(float)[self.targets], targets.factors[self.targets, HEAT]

    @cached_property
    def _contact(self) -> Floats:
        return np.asarray(hazard(self.layout.targets.factors[self.targets, FLAME]), dtype=np.float32)


@dataclass
class Scenes:
    """Keeps the last one, which all the sources of a station share."""

    loads: Loads
    _last: Scene | None = None

    def around(self, origins: Indices) -> tuple[Scene, Indices]:
        """And [origin, item]: where the item would fail, which is its place nearest to the origin, or -1."""
        layout, halls = self.loads.layout, self.loads.layout.targets.table["hall"].to_numpy()
        item = int(layout.item_of[origins[0]])
        breaks, places, new = {item: origins}, [self._held(item, origins)], origins
        is_reached = np.arange(len(layout.targets)) == item
        while len(new):
            hit = np.flatnonzero(np.bincount(self.loads.reached[new].indices))
            is_reached[np.concatenate([hit, layout.targets.item[hit], halls[hit][halls[hit] >= 0]])] = True
            more = [
                each for each in np.flatnonzero(is_reached).tolist() if each in layout.places_of and each not in breaks
            ]
            breaks |= {each: nearest_places(layout.lonlat, layout.places_of[each], origins) for each in more}
            places.append(new := np.concatenate([origins[:0], *(self._held(each, breaks[each]) for each in more)]))
        if len(layout.places_of[item]) <= _FEW:  # so that its scene is that of its neighbours
            is_reached[np.flatnonzero((layout.targets.item == item) & is_reached[halls])] = True
        targets, held = np.flatnonzero(is_reached), np.unique(np.concatenate(places))
        if not (self._last and np.array_equal(self._last.targets, targets) and np.array_equal(self._last.places, held)):
            self._last = Scene(self.loads, targets, held)
        none = np.full(len(origins), -1)
        return self._last, np.column_stack([breaks.get(each, none) for each in self._last.items.tolist()])

    def _held(self, item: int, needed: Indices) -> Indices:
        own = self.loads.layout.places_of[item]
        return own if len(own) <= _FEW else needed


def _quickest(matrix: Any) -> Any:
    size = np.prod(matrix.shape)
    return matrix.toarray() if size <= min(_DENSE_UP_TO, 20 * matrix.nnz + 1000) else matrix


def _summed(count: int, run: Indices, row: Indices, weight: FloatArray, matrix: Any) -> Floats:
    """For each run, the weighted sum of its rows."""
    from scipy import sparse

    found = sparse.csr_array((weight.astype(np.float32), (run, row)), shape=(count, matrix.shape[0])) @ matrix
    return np.asarray(found if isinstance(found, np.ndarray) else found.toarray())
