from datetime import date

import pytest
from django import forms
from django.test import RequestFactory

from webapp.core import stale_forms
from webapp.core.stale_forms import Change, Fact


class Form(forms.Form):
    note = forms.CharField(label="Note", required=False)
    day = forms.DateField(label="Day")
    urgent = forms.BooleanField(label="Urgent", required=False)
    tags = forms.MultipleChoiceField(label="Tags", choices=[(c, c.upper()) for c in "abc"])


STORED = {"note": "one\ntwo", "day": date(2020, 1, 2), "urgent": False, "tags": ["a", "b"]}
SHOWN = {"note": "one\r\ntwo", "day": "2020-01-02", "tags": ["a", "b"]}


def post(typed, meanwhile, facts_then=(), facts_now=(), **sent):
    page = stale_forms.check(RequestFactory().get("/"), Form(initial=STORED), facts=facts_then)
    request = RequestFactory().post("/", SHOWN | typed | {"opened_with": page.opened_with} | sent)
    form = Form(request.POST, initial=STORED | meanwhile)
    changes = stale_forms.check(request, form, facts=facts_now).changes
    assert form.is_valid()
    return changes, form.cleaned_data


def test_a_fresh_form_passes():
    assert post({"note": "mine"}, {}) == ([], STORED | {"note": "mine"})


def test_fields_left_alone_take_the_new_values():
    meanwhile = {"note": "", "urgent": True}
    changes, data = post({"day": "2021-03-04"}, meanwhile)
    assert changes == [Change("Note", "", False), Change("Urgent", "Yes", False)]
    assert data == STORED | meanwhile | {"day": date(2021, 3, 4)}


def test_a_field_changed_by_both_keeps_the_typing_and_says_so():
    changes, data = post({"note": "mine"}, {"note": "theirs"})
    assert (changes, data["note"]) == ([Change("Note", "theirs", True)], "mine")


def test_the_same_change_made_twice_is_no_conflict():
    assert post({"note": "same"}, {"note": "same"})[0] == []


def test_boxes_are_merged_one_by_one():
    changes, data = post({"tags": ["a", "b", "c"]}, {"tags": ["b"]})
    assert (changes, data["tags"]) == ([Change("Tags", "B", False)], ["b", "c"])


def test_the_fields_of_a_fact_are_never_mixed():
    then, now = ([Fact("plan", "Plan", text, ("note", "day"))] for text in ("old", "new"))
    changes, data = post({"note": "mine"}, {"day": date(2022, 2, 2)}, then, now)
    assert (changes, data) == ([Change("Plan", "new", True)], STORED | {"note": "mine"})
    changes, data = post({}, {"day": date(2022, 2, 2)}, then, now)
    assert (changes, data["day"]) == ([Change("Plan", "new", False)], date(2022, 2, 2))


@pytest.mark.parametrize("garbled", ["", "{", "[1]", '{"note": 1}'])
def test_a_garbled_hidden_field_counts_as_none(garbled):
    assert post({}, {"note": "theirs"}, opened_with=garbled)[0] == []
