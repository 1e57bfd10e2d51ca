"""The OpenAPI document, and a page drawn from it on the server.

The usual viewers need inline styles or data URLs, which the content security policy forbids.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.views.decorators.http import require_safe

from webapp.exchange.api.v1.api import api
from webapp.exchange.api.v1.schemas.errors import Error
from webapp.people.accounts.gate import public

Node = dict[str, Any]
LIMITS = {"minimum": "from", "maximum": "to", "maxLength": "length to", "default": "default"}


@public
@require_safe
def document(request: HttpRequest) -> JsonResponse:
    return JsonResponse(_openapi())


@public
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    openapi = _openapi()
    operations = [
        _operation(method, path, operation)
        for path, methods in openapi["paths"].items()
        for method, operation in methods.items()
    ]
    schemas = [
        {"name": name, "text": _prose(schema), "fields": list(_fields(schema))}
        for name, schema in sorted(openapi["components"]["schemas"].items())
    ]
    return render(request, "api/reference.html", {"operations": operations, "schemas": schemas})


@cache
def _openapi() -> Node:
    openapi = dict(api.get_openapi_schema(path_prefix=reverse("api:root")))
    error = Error.model_json_schema(
        ref_template="#/components/schemas/{model}", mode="serialization"
    )
    schemas = openapi["components"]["schemas"]
    schemas |= error.pop("$defs") | {"Error": error}
    # Ninja lists the classes that only group parameters, although nothing refers to them.
    for name in [name for name in schemas if f"schemas/{name}'" not in str(openapi)]:
        del schemas[name]
    return openapi


def _operation(method: str, path: str, operation: Node) -> Node:
    fields = [
        _field(each["name"], each["schema"], each["required"], each["in"])
        for each in operation["parameters"]
    ]
    bodies = operation.get("requestBody", {}).get("content", {})
    for body in bodies.values():
        fields += _fields(body["schema"], "form")
    responses = [
        {"status": status, "text": _prose(response), "type": _json_type(response)}
        for status, response in sorted(operation["responses"].items())
    ]
    return {
        "id": operation["operationId"],
        "group": operation["tags"][0],
        "summary": operation["summary"].capitalize(),
        "method": method.upper(),
        "path": path,
        "text": _prose(operation),
        "fields": fields,
        "body": _json_type(operation.get("requestBody", {})),
        "responses": responses,
    }


def _fields(schema: Node, place: str = "") -> Iterator[Node]:
    for name, field in schema.get("properties", {}).items():
        yield _field(name, field, name in schema.get("required", ()), place)


def _field(name: str, schema: Node, is_required: bool, place: str) -> Node:
    stated = schema.get("anyOf", [{}])[0] | schema
    limits = [
        f"{word} {str(stated[key]).lower()}"
        for key, word in LIMITS.items()
        if stated.get(key) not in (None, "")
    ]
    return {
        "name": name,
        "place": place,
        "is_required": is_required,
        "type": _type(schema),
        "limits": ", ".join(limits),
        "text": _prose(schema),
    }


def _json_type(message: Node) -> str:
    schema = message.get("content", {}).get("application/json", {}).get("schema")
    return _type(schema) if schema else ""


def _type(schema: Node) -> str:
    if reference := schema.get("$ref"):
        return format_html('<a href="#{0}">{0}</a>', reference.rpartition("/")[2])
    if "anyOf" in schema:
        return format_html_join(" | ", "{}", ([_type(each)] for each in schema["anyOf"]))
    if "enum" in schema:
        return " | ".join(f'"{value}"' for value in schema["enum"])
    if "items" in schema:
        return format_html("[{}]", _type(schema["items"]))
    return str(schema.get("format") or schema["type"])


def _prose(node: Node) -> list[SafeString]:
    """Return the description's paragraphs, with what stands between backticks as code."""
    paragraphs = filter(None, node.get("description", "").split("\n\n"))
    return [_with_code(paragraph) for paragraph in paragraphs]


def _with_code(text: str) -> SafeString:
    parts = (
        [format_html("<code>{}</code>", part) if number % 2 else part]
        for number, part in enumerate(text.split("`"))
    )
    return format_html_join("", "{}", parts)
