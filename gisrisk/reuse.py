"""Lets a session keep what a costly function returned, so that a change to one pipe does not redo the others."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

# Set by the engine for as long as a session computes in this thread.
keeper: ContextVar[Callable[..., Any] | None] = ContextVar("keeper", default=None)


def kept(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """For a function of its arguments' values alone, which logs nothing and whose result nobody writes into."""

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        keep = keeper.get()
        value: Value = keep(function, arguments, keywords) if keep else function(*arguments, **keywords)
        return value

    return call
