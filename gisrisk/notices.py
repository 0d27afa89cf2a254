"""Notices: the record of whatever was repaired, defaulted, capped or left out."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["warning", "note"]


@dataclass(frozen=True)
class Notice:
    """A ``warning`` means that a result may be wrong or incomplete; a ``note`` only keeps the record.

    ``message`` is in English. Its ``code`` and its ``arguments``, a JSON object, say the same for any language.
    """

    layer: str
    feature_id: str | None
    message: str
    severity: Severity = "note"
    code: str = ""  # empty in results that were stored without one
    arguments: str = "{}"


@dataclass(frozen=True)
class NoticeGroup:
    """One message with all the features it is about, for showing to a person."""

    layer: str
    message: str
    severity: Severity
    feature_ids: tuple[str, ...]


def grouped(notices: Iterable[Notice]) -> list[NoticeGroup]:
    """Notices with the same message as one, warnings first."""
    ids: dict[tuple[str, str, Severity], list[str]] = {}
    for notice in notices:
        features = ids.setdefault((notice.layer, notice.message, notice.severity), [])
        if notice.feature_id is not None:
            features.append(notice.feature_id)
    groups = [NoticeGroup(*key, tuple(features)) for key, features in ids.items()]
    return sorted(groups, key=lambda group: group.severity != "warning")
