"""The addresses of the workbench."""

import asyncio
import json
import traceback
from collections.abc import AsyncIterator, Callable
from typing import Any

from starlette.applications import Starlette
from starlette.background import BackgroundTask
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Route

from gisrisk.errors import CancelledError, InputError, OutputError
from gisrisk.inputs.toml_file import validated
from gisrisk.workbench import new_study, runs, saving, siting
from gisrisk.workbench.bench import Bench, Job
from gisrisk.workbench.form import Answers
from gisrisk.workbench.messages import OfProposal, OfStudy, Spoken
from gisrisk.workbench.page import start_page, study_page
from gisrisk.workbench.wording import key_named

Task = Callable[[Job, Any], dict[str, Any]]
_TASKS: dict[str, tuple[Task, type[Spoken]]] = {
    task.__name__: (task, message)
    for task, message in (
        (new_study.demo, Spoken),
        (new_study.questions, Answers),
        (new_study.create, Answers),
        (runs.maps, OfStudy),
        (runs.comparison, OfStudy),
        (runs.whole_map, OfStudy),
        (runs.output, runs.OfOutput),
        (runs.stretch, runs.OfStretch),
        (siting.verdict, OfProposal),
        (siting.remedies, OfProposal),
        (siting.advice, OfProposal),
        (saving.save, saving.ToSave),
    )
}
_FIELDS = ("pressure", "wall", "grade", "cover", "hydrogen", "start", "end", "speed", "direction", "people")
_LONGEST_REQUEST = 5_000_000  # bytes
_BEAT = 0.2  # s between reports of progress


def application(bench: Bench) -> Starlette:
    app = Starlette(
        routes=[
            Route("/", _page),
            Route("/maps/{key}", _map),
            Route("/downloads/{key}", _download),
            Route("/uploads", _upload, methods=["PUT"]),
            Route("/tasks/{name}", _task, methods=["POST"]),
        ]
    )
    app.state.bench = bench
    return app


def _page(request: Request) -> Response:
    bench: Bench = request.app.state.bench
    language = request.query_params.get("language")
    language = language if language in ("en", "uk") else None
    if not (key := request.query_params.get("study", bench.first)):
        spoken = "uk" if request.headers.get("accept-language", "").startswith("uk") else "en"
        return HTMLResponse(start_page(language or spoken))
    try:
        return HTMLResponse(study_page(key, bench.study_file(key), language))
    except InputError as error:
        return PlainTextResponse(str(error), 404)


async def _map(request: Request) -> Response:
    page = request.app.state.bench.maps.get(request.path_params["key"])
    return HTMLResponse(page) if page else PlainTextResponse("This map is no longer kept. Reload the page.", 404)


async def _download(request: Request) -> Response:
    bench, key = request.app.state.bench, request.path_params["key"]
    if (file := bench.downloads.get(key)) is None:
        return PlainTextResponse("This file was already fetched. Ask for it again.", 404)
    return FileResponse(file, filename=file.name, background=BackgroundTask(bench.withdraw, key))


async def _upload(request: Request) -> Response:
    name, drop = (request.query_params.get(key, "") for key in ("name", "drop"))
    size = int(request.headers.get("content-length", 0))
    try:
        replaced = await request.app.state.bench.uploads.receive(name, drop, size, request.stream())
    except (InputError, OSError, ClientDisconnect) as error:
        return JSONResponse(_failure(error), 400)
    return JSONResponse({"answer": {"replaced": replaced}})


async def _task(request: Request) -> Response:
    if (name := request.path_params["name"]) not in _TASKS:
        return PlainTextResponse("There is no such task.", 404)
    task, message = _TASKS[name]
    try:
        asked = validated(message, await _content(request))
    except (InputError, ClientDisconnect) as error:
        return JSONResponse(_failure(error), 400)
    return StreamingResponse(_reports(task, Job(request.app.state.bench), asked), media_type="application/x-ndjson")


async def _content(request: Request) -> Any:
    content = bytearray()
    async for block in request.stream():
        if len(content := content + block) > _LONGEST_REQUEST:
            raise InputError(f"A request may hold {_LONGEST_REQUEST:,} bytes. Draw fewer points.")
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        raise InputError("The request is not JSON.") from None


async def _reports(task: Task, job: Job, asked: Spoken) -> AsyncIterator[str]:
    """A line for each report of progress, and the outcome last. The page cancels the work by hanging up."""
    outcome = asyncio.wrap_future(job.bench.worker.submit(_outcome, task, job, asked))
    try:
        while not (await asyncio.wait([outcome], timeout=_BEAT))[0]:
            if job.bench.is_closing:
                return
            yield json.dumps({"step": job.step}) + "\n"
        yield outcome.result() + "\n"
    finally:
        job.cancel.set()
        outcome.cancel()


def _outcome(task: Task, job: Job, asked: Spoken) -> str:
    try:
        job.report("", 0, 1)
        answer = task(job, asked)
        if job.cancel.is_set():
            job.bench.withdraw(answer.get("download", ""))
        return json.dumps({"answer": answer}, allow_nan=False)
    except Exception as error:
        return json.dumps(_failure(error))


def _failure(error: Exception) -> dict[str, Any]:
    """Each problem, with the field of a form that it names."""
    if isinstance(error, InputError):
        problems = list(error.problems)
    elif isinstance(error, OutputError | CancelledError | ClientDisconnect):
        problems = [str(error)]
    elif isinstance(error, OSError):
        problems = [
            f"{error.filename or 'A file'} cannot be used: {error.strerror}. Check its folder, and the free space."
        ]
    else:
        traceback.print_exception(error)
        problems = [
            f"gisrisk failed, by a fault of its own: {error!r}. The terminal has the details. Please report them."
        ]
    return {"problems": [{"text": each, "field": key_named(each, _FIELDS)} for each in problems]}
