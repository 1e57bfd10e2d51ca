"""A form that was opened before someone else saved never overwrites what they saved.

The page carries, in a hidden field, the stored values that it was made from. If those are no
longer the stored ones, the post is refused. The page then says what changed, and comes back with
what was typed, and with the new value in every field that was left alone.

    with stale_forms.locked(request, site):
        form = SiteForm(request.POST or None, instance=site)
        stale = stale_forms.check(request, form)
        if not stale.changes and form.is_valid():
            services.change_site(request.user, site)
            return redirect("staff:sites")
    return render(request, "staff/site.html", {"form": form, "stale": stale})

Put `{% include "site/_stale.html" %}` inside the page's `<form>`. A form's initial values must be
the stored ones. Whatever else a save would replace is given as a `Fact`:

    stale = stale_forms.check(request, facts=[Fact("recorder", _("Recorder"), recorder.name)])

A post with no hidden field comes from a program, which has seen no page, and is not checked.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db import transaction
from django.db.models import Model
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

FIELD = "opened_with"

# A field's value as a browser would post it: one text, or one for each ticked box.
Value = list[str]


@dataclass(frozen=True)
class Fact:
    """Something stored that no single field shows. `text` is both compared and shown."""

    name: str
    label: object
    text: str
    # Fields that show it between them, and so are taken over together or not at all.
    fields: tuple[str, ...] = ()


@dataclass(frozen=True)
class Change:
    label: object
    now: str
    # The page holds something else, which saving again would put in its place.
    would_be_replaced: bool


@dataclass(frozen=True)
class Check:
    opened_with: str
    changes: list[Change]


@contextmanager
def locked(request: HttpRequest, *rows: Model | None) -> Iterator[None]:
    """For a post, read the rows again and hold them until the block ends. None is passed over."""
    if request.method != "POST":
        yield
        return
    with transaction.atomic():
        for row in filter(None, rows):
            held = type(row)._base_manager.select_for_update(no_key=True)
            row.refresh_from_db(from_queryset=held)
        yield


def check(request: HttpRequest, *edited: forms.BaseForm, facts: Iterable[Fact] = ()) -> Check:
    """Call it before the forms are validated, since it may change their data."""
    fields = {field.html_name: field for form in edited for field in form if _is_editable(field)}
    stored = {name: _value(field, field.initial) for name, field in fields.items()}
    typed = {name: _value(field, field.data) for name, field in fields.items()}
    opened = _opened_with(request)
    merged: dict[str, Value] = {}
    changes = []
    for fact in facts:
        key = f"fact:{fact.name}"
        stored[key] = [fact.text]
        for name in fact.fields:
            del fields[name]
        shown = [typed[name] for name in fact.fields] or None
        if opened.get(key) in (None, stored[key]) or shown == [stored[n] for n in fact.fields]:
            continue
        is_left_alone = shown == [opened.get(name) for name in fact.fields]
        if is_left_alone:
            merged |= {name: stored[name] for name in fact.fields}
        changes.append(Change(fact.label, fact.text, not is_left_alone))
    for name, field in fields.items():
        is_boxes = isinstance(field.field, forms.MultipleChoiceField)
        # Boxes that the page did not have come back unticked, though nobody unticked them.
        unseen: Value | None = [] if is_boxes and opened and field.form.is_bound else None
        was, now = opened.get(name, unseen), stored[name]
        if was is None or now in (was, typed[name]):
            continue
        if is_boxes:
            ticked, unticked = set(typed[name]) - set(was), set(was) - set(typed[name])
            merged[name] = sorted((set(now) | ticked) - unticked)
        elif typed[name] == was:
            merged[name] = now
        changes.append(Change(field.label, _in_words(field, now), name not in merged))
    if merged:
        for form in edited:
            _take_over(form, merged)
    return Check(json.dumps(stored), changes)


def is_from_a_page(request: HttpRequest) -> bool:
    return FIELD in request.POST


def _is_editable(field: forms.BoundField) -> bool:
    unshown = isinstance(field.field.widget, forms.PasswordInput | forms.FileInput)
    return not (unshown or field.is_hidden or field.field.disabled)


def _opened_with(request: HttpRequest) -> dict[str, Value]:
    """Unsigned: whoever alters it could as well leave it out."""
    try:
        opened = json.loads(request.POST.get(FIELD, "{}"))
        return {name: [str(each) for each in value] for name, value in opened.items()}
    except (ValueError, TypeError, AttributeError, RecursionError):
        return {}


def _value(field: forms.BoundField, raw: Any) -> Value:
    """Spell a stored and a typed value alike, whatever their types and line ends."""
    try:
        parsed = field.field.prepare_value(field.field.to_python(raw))
    except forms.ValidationError:
        parsed = raw
    parts = parsed if isinstance(parsed, list) else [parsed]
    return sorted(str(part).replace("\r\n", "\n") for part in parts if part not in (None, ""))


def _in_words(field: forms.BoundField, value: Value) -> str:
    if isinstance(field.field, forms.BooleanField):
        return _("Yes") if value == ["True"] else _("No")
    labels = {str(key): str(label) for key, label in getattr(field.field, "choices", ())}
    return ", ".join(labels.get(part, part) for part in value)


def _take_over(form: forms.BaseForm, values: dict[str, Value]) -> None:
    assert isinstance(form.data, QueryDict)
    data = form.data.copy()
    for name, value in values.items():
        data.setlist(name, value)
    form.data = data
