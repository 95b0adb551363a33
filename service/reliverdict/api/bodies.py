"""Reads request bodies: within the size limit, strictly, and off the event loop when large."""

from collections.abc import Callable, Coroutine, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Body, Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel, PlainValidator
from starlette.concurrency import run_in_threadpool

from reliverdict.compute.jobs import Answer, Job
from reliverdict.core.workers import SERIAL, Workers
from reliverdict.schemas.parsing import Limits, Model, parse
from reliverdict.schemas.problems import MediaTypeError, TooLargeError
from reliverdict.workflows.service import Service

_SMALL_BODY_BYTES = 64 * 1024


@dataclass(frozen=True, slots=True)
class Unparsed:
    """A JSON body that the route passes on as it came, for a worker process to read."""

    content: bytes


def unparsed(model: type[BaseModel], example: Mapping[str, Any]) -> Any:
    """The annotation of a body that is documented as `model` but reaches the route `Unparsed`."""
    as_it_is = PlainValidator(lambda body: body, json_schema_input_type=model)
    return Annotated[Unparsed, as_it_is, example_body(example)]


def example_body(example: Mapping[str, Any]) -> Any:
    """Marks a route's body, and gives the request that /docs offers to run."""
    return Body(openapi_examples={"example": {"value": example}})


def new_router(prefix: str, tag: str) -> APIRouter:
    """A router whose routes read bodies this way, and are named after their functions."""
    return APIRouter(
        prefix=prefix,
        tags=[tag],
        route_class=_StrictRoute,
        generate_unique_id_function=lambda route: route.name,
    )


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def read_body(request: Request) -> bytes:
    limit = service_of(request).settings.max_body_bytes
    size, chunks = int(request.headers.get("content-length", 0)), []
    if size <= limit:
        size = 0
        async for chunk in request.stream():
            chunks.append(chunk)
            if (size := size + len(chunk)) > limit:
                break
    if size > limit:
        raise TooLargeError(
            f"the body is larger than the limit of {limit:,} bytes (RELIVERDICT_MAX_BODY_BYTES)"
        )
    return b"".join(chunks)


async def read_json_body(request: Request) -> bytes:
    """A web page cannot send this content type to another site without asking first."""
    content = await read_body(request)
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if content and media_type != "application/json":
        raise MediaTypeError("send the body with the header `Content-Type: application/json`")
    return content


async def inline_if_small(service: Service, content: bytes, job: Job[Answer]) -> Answer:
    """Do a job whose cost lies in reading `content`, in a worker process if that is much."""
    if len(content) <= _SMALL_BODY_BYTES:
        return job(SERIAL)
    return await run_in_threadpool(service.direct.run, job)


class _StrictRoute(APIRoute):
    """Reads the body first, and hands FastAPI the finished object."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        if self.body_field is None:
            return handle
        model: Any = self.body_field.field_info.annotation

        async def handle_strictly(request: Request) -> Response:
            content, service = await read_json_body(request), service_of(request)
            if model is Unparsed:
                return await handle(_ReadRequest(request, Unparsed(content)))
            job = partial(_parse, content or b"{}", model, service.limits)
            return await handle(_ReadRequest(request, await inline_if_small(service, content, job)))

        return handle_strictly


def _parse(content: bytes, model: type[Model], limits: Limits, _: Workers) -> Model:
    return parse(content, model, limits)


class _ReadRequest(Request):
    def __init__(self, request: Request, value: object) -> None:
        super().__init__(request.scope, request.receive)
        self._value = value

    async def body(self) -> Any:
        return self._value

    async def json(self) -> Any:
        return self._value
