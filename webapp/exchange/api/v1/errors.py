"""Every failure, in one shape."""

import logging
from collections.abc import Iterable
from enum import Enum
from typing import Any

from django.core.exceptions import BadRequest, SuspiciousOperation
from django.forms import BaseForm
from django.http import Http404, HttpRequest, JsonResponse
from django.http.multipartparser import MultiPartParserError
from ninja.errors import AuthenticationError, HttpError, ValidationError

from webapp.core import outages
from webapp.core.outages import Outage
from webapp.exchange.api.v1.schemas.errors import Error, Problem

logger = logging.getLogger(__name__)


class Code(Enum):
    """The status and the meaning. A client sees the name, in lower case."""

    INVALID_REQUEST = 400, "The request does not fit the schema."
    UNAUTHENTICATED = 401, "The token is missing, wrong or revoked."
    NOT_FOUND = 404, "There is no such thing, or the token's user may not see it."
    METHOD_NOT_ALLOWED = 405, "This address does not take that method."
    DUPLICATE_PATIENT = 409, "The site seems to have this person. See `allow_duplicate`."
    DUPLICATE_RECORDING = 409, "This file was uploaded before. See `allow_duplicate`."
    IDENTITY_CONFLICT = 409, "The file names another person. See `confirm_identity`."
    SYNTHETIC_PATIENT = 409, "An example patient takes no uploads."
    RESULT_PENDING = 409, "The analysis has not finished. Ask again shortly."
    ANALYSIS_FAILED = 409, "The analysis failed, so there is no result."
    EXPORT_UNAVAILABLE = 409, "This export cannot be made."
    INVALID_VALUE = 422, "A value is well formed but cannot be right."
    FILE_REFUSED = 422, "The file is damaged, too large or not an ECG."
    RATE_NEEDED = 422, "Send the file again with `rate_hz`."
    UNIT_NEEDED = 422, "Send the file again with `unit`."
    COLUMN_NEEDED = 422, "Send the file again with `column`."
    LEAD_NEEDED = 422, "Send the file again with a `lead` that it has."
    SERVER_ERROR = 500, "The server failed. Its log has the cause."
    DATABASE_UNAVAILABLE = 503, "The database is not answering. Keep what you sent, and try later."
    STORAGE_FAILED = 507, "The server could not store the file. Keep it, and try later."

    def __init__(self, status: int, meaning: str) -> None:
        self.status, self.meaning = status, meaning


CODE_FOR_OUTAGE = {Outage.DATABASE: Code.DATABASE_UNAVAILABLE, Outage.DISK: Code.STORAGE_FAILED}


class ApiError(Exception):
    def __init__(self, code: Code, message: str = "", **details: Any) -> None:
        self.status = code.status
        self.body = Error(code=code.name.lower(), message=message or code.meaning, **details)

    @classmethod
    def in_fields(cls, code: Code, messages: Iterable[tuple[str, str]]) -> "ApiError":
        problems = [Problem(field=field, message=message) for field, message in messages]
        summary = "; ".join(f"{each.field}: {each.message.rstrip('.')}" for each in problems)
        return cls(code, f"{summary}.", problems=problems)

    @classmethod
    def of_form(cls, form: BaseForm) -> "ApiError":
        messages = ((field, str(errors[0])) for field, errors in form.errors.items())
        return cls.in_fields(Code.INVALID_VALUE, messages)

    def response(self) -> JsonResponse:
        headers = {"WWW-Authenticate": "Bearer"} if self.status == 401 else None
        return JsonResponse(self.body.model_dump(), status=self.status, headers=headers)


def documented(*codes: Code) -> dict[str, Any]:
    """Return the OpenAPI responses of an operation that can fail in these further ways."""
    common = Code.INVALID_REQUEST, Code.UNAUTHENTICATED, Code.NOT_FOUND
    lines: dict[int, list[str]] = {}
    for code in (*common, *codes):
        lines.setdefault(code.status, []).append(f"`{code.name.lower()}`: {code.meaning}")
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    responses = {
        status: {"description": "\n\n".join(meanings), "content": content}
        for status, meanings in lines.items()
    }
    return {"responses": responses}


def handle(request: HttpRequest, error: Any) -> JsonResponse:
    return _translate(request, error).response()


def _translate(request: HttpRequest, error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case AuthenticationError():
            return ApiError(Code.UNAUTHENTICATED)
        case Http404():
            return ApiError(Code.NOT_FOUND)
        case ValidationError(errors=errors) if any(each["loc"][0] == "path" for each in errors):
            return ApiError(Code.NOT_FOUND)
        case ValidationError(errors=errors):
            fields = ((_field(each["loc"]), each["msg"]) for each in errors)
            return ApiError.in_fields(Code.INVALID_REQUEST, fields)
        case HttpError():
            return ApiError(Code.INVALID_REQUEST, "The body is not valid JSON.")
        case BadRequest() | MultiPartParserError() | SuspiciousOperation():
            return ApiError(Code.INVALID_REQUEST, "The request is malformed or too large.")
    logger.error("%s %s failed", request.method, request.path, exc_info=error)
    outage = outages.find_cause(error)
    return ApiError(CODE_FOR_OUTAGE[outage] if outage else Code.SERVER_ERROR)


def _field(location: tuple[str | int, ...]) -> str:
    return next(part for part in reversed(location) if isinstance(part, str))
