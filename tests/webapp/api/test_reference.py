import re

from django.test import Client

from webapp.exchange.api.v1.errors import Code


def test_the_page_shows_the_whole_document_and_no_link_is_dead():
    document, page = Client().get("/api/v1/openapi.json").json(), Client().get("/api/v1/docs").text
    anchors = set(re.findall(r' id="(\w+)"', page))
    operations = [each for path in document["paths"].values() for each in path.values()]
    assert anchors >= {each["operationId"] for each in operations}
    assert anchors >= {*document["components"]["schemas"], *re.findall(r'href="#(\w+)"', page)}
    assert all(each["security"] for each in operations)
    assert not re.search(r'(src|href)="(\w+:|//)|<style| style=', page)


def test_the_manual_lists_every_error_with_its_status(repository):
    manual = (repository / "docs" / "api.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| (\d{3}) \| `(\w+)`", manual, re.MULTILINE)
    assert sorted(listed) == sorted((str(code.status), code.name.lower()) for code in Code)
