"""The worklist's filters and unsigned conclusions, kept in the clinician's session."""

from uuid import UUID

from django.http import HttpRequest, QueryDict

FILTERS = "review.filters"


def keep_filters(request: HttpRequest) -> None:
    """“Sign and next” follows the list that was last seen, across corrections and comparisons."""
    query = request.GET.copy()
    query.pop("page", None)
    if request.session.get(FILTERS, "") != query.urlencode():
        request.session[FILTERS] = query.urlencode()


def filters(request: HttpRequest) -> QueryDict:
    return QueryDict(request.session.get(FILTERS, ""))


def keep_text(request: HttpRequest, recording_id: UUID, text: str) -> None:
    """Hold a text that was refused until it is signed, through any number of reloads."""
    request.session[_text_key(recording_id)] = text


def kept_text(request: HttpRequest, recording_id: UUID) -> str:
    return str(request.session.get(_text_key(recording_id), ""))


def forget_text(request: HttpRequest, recording_id: UUID) -> None:
    request.session.pop(_text_key(recording_id), None)


def _text_key(recording_id: UUID) -> str:
    return f"review.text.{recording_id}"
