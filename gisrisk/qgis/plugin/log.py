"""The log of a tool. All text goes through here."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingFeedback

from .words import say, word

_MOST_IDS = 10


def plain(text: str) -> str:
    """Some of QGIS's logs escape HTML and others render it, so no escaping suits all. A look-alike sign does."""
    return text.replace("<", "＜")


def failure(text: str) -> Exception:
    error: Exception = QgsProcessingException(plain(text))
    return error


class CancelledError(Exception):
    pass


class Log:
    def __init__(self, feedback: QgsProcessingFeedback, cautions: list[str]) -> None:
        """``cautions`` gathers the tool's own warnings about its inputs. They are said last, where they are seen."""
        self._feedback, self.cautions = feedback, cautions
        self._tasks: set[str] = set()

    def info(self, text: str) -> None:
        self._feedback.pushInfo(plain(text))

    def warning(self, text: str) -> None:
        self._feedback.pushWarning(plain(text))

    def console(self, text: str) -> None:
        """The log would shrink a run of spaces, and tables with it."""
        self._feedback.pushConsoleInfo(plain(text).replace("  ", "\u00a0\u00a0").replace("\u00a0 ", "\u00a0\u00a0"))

    def step(self, task: str, done: int, total: int) -> None:
        """The bar is of one task, since a run does not know ahead which others it needs."""
        if task not in self._tasks:
            self._tasks.add(task)
            self._feedback.setProgressText(plain(task))
        self._feedback.setProgress(100 * done / max(total, 1))

    def stop_if_cancelled(self) -> None:
        if self._feedback.isCanceled():
            raise CancelledError

    def notices(self, notices: list[dict[str, Any]]) -> int:
        """Each of gisrisk's warnings once, with its features, and then the cautions. Returns how many there are."""
        features: dict[tuple[str, str], list[str]] = {}
        for notice in notices:
            if notice["severity"] == "warning":
                ids = features.setdefault((notice["layer"], notice["message"]), [])
                ids += [] if notice["feature_id"] is None else [notice["feature_id"]]
        for (layer, message), ids in features.items():
            names = ", ".join(ids[:_MOST_IDS])
            names = say("and_more", names=names, count=len(ids) - _MOST_IDS) if ids[_MOST_IDS:] else names
            self.warning(f"{word('role', layer)}{names and f' ({names})'}: {message}")
        for caution in self.cautions:
            self.warning(caution)
        return len(features) + len(self.cautions)
