"""One person whose every field is markup, followed through every page and download."""

import csv
import io
import re
import zipfile
from html.parser import HTMLParser
from urllib.parse import urljoin

import openpyxl
import pdfplumber
from django.urls import reverse

from webapp.exchange.api.tokens import services as tokens
from webapp.people.accounts.models import Role

# A formula, an escape from either kind of attribute, a tag that HTML, Plotly and reportlab all
# know, an entity and a template.
TAIL = "\" z=' z=<b z>&lt;%{x}"
WITH_BREAKS = ("family", "file", "notes", "report", "site")
SHOWN = {
    "page": """family given number notes file lead device report amend badge department job ills
        why slip note restart exclude remark move sent stated recorder site user shift own""",
    "pdf": "family given number lead device report amend badge department job ills note site user",
    "csv": "family lead device badge department job ills why slip site user shift",
    "xlsx": "family badge department job ills why slip user shift",
}


def markup(tag):
    return f"={tag}{TAIL}" + ("\r\n@A1" if tag in WITH_BREAKS else "")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.links, self.text, self.injected = [], "", []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.injected += [tag] if "z" in attrs else []
        self.links += [attrs["href"]] if tag == "a" else []
        self.text += f" {attrs.get('value', '')} "

    def handle_data(self, data):
        self.text += data


def crawl(client, urls, skipped):
    """Yield the answer of every link that can be reached, once for each path."""
    seen = set()
    while urls:
        url = urls.pop().partition("#")[0]
        key = url if "format=" in url else url.partition("?")[0]
        if key in seen or not url.startswith("/") or re.search(skipped, url):
            continue
        seen.add(key)
        response = client.get(url, follow=True)
        assert response.status_code == 200, url
        if "html" in response["Content-Type"]:
            urls += [urljoin(url, link) for link in Page(response.text).links]
        yield url, response


def read(url, response):
    """Return the kind of the answer, and its text as a reader gets it."""
    content = response.getvalue()
    if "html" in response["Content-Type"]:
        page = Page(content.decode())
        assert page.injected == [], url
        return "page", page.text
    if "Content-Disposition" not in response:
        return "other", ""
    header = re.fullmatch(
        r'attachment; filename="[a-z\d._-]+\.(\w+)"', response["Content-Disposition"]
    )
    kind, cells = header[1], []
    if kind == "pdf":
        with pdfplumber.open(io.BytesIO(content)) as pdf:
            cells = ["".join(char["text"] for page in pdf.pages for char in page.chars)]
    elif kind == "csv":
        table = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
        cells = [cell for row in table for cell in row]
        assert [cell for cell in cells if cell.lstrip().startswith(("=", "@"))] == [], url
    elif kind == "xlsx":
        typed = [cell for row in openpyxl.load_workbook(io.BytesIO(content)).active for cell in row]
        assert [cell.value for cell in typed if cell.data_type == "f"] == []
        cells = [str(cell.value) for cell in typed]
    elif kind == "zip":
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
        assert [name for name in names if re.search(r'[\r\n"<>\\]|\.\./|^/', name)] == []
    return kind, " ".join(cells)


def test_markup_stays_text_everywhere(whole_person, clinician, site):
    user = clinician.user
    site.name, user.full_name = markup("site"), markup("user")
    site.save()
    user.save()
    user.memberships.create(site=site, role=Role.ADMINISTRATOR)
    site.timetables.create(
        since="2020-01-01T00:00Z", starts={markup("shift"): "00:00"}, lead_minutes=0
    )
    tokens.issue(user, markup("own"))
    made = whole_person(markup)
    unlinked = [
        site.batches.get().get_absolute_url(),
        reverse("classifier:export", args=[site.pk]),
        reverse("screening:accept", args=[made.person.pk]),
    ]
    # These show nothing that anyone typed, or the same again.
    skipped = f"^/(api|simulator)/|{made.person.recordings.exclude(pk=made.recording.pk).get().pk}"
    answers = [
        *crawl(clinician, ["/", *unlinked], skipped),
        *crawl(made.at_home, ["/"], skipped),
        ("audit export", clinician.post(reverse("audit:export"))),
        ("search", clinician.post(reverse("patients:list"), {"query": markup("query")})),
        ("audit search", clinician.post(reverse("audit:list"), {"user": markup("query")})),
    ]
    texts = dict.fromkeys(SHOWN, "")
    for url, response in answers:
        kind, text = read(url, response)
        # A PDF wraps its lines anywhere.
        texts[kind] = texts.get(kind, "") + "".join(text.split())
    whole = "".join(TAIL.split())
    for kind, tags in SHOWN.items():
        assert [tag for tag in tags.split() if f"={tag}{whole}" not in texts[kind]] == [], kind
        # Nowhere was it swallowed as a tag, or escaped twice. A signal's heading drops semicolons.
        altered = re.findall(r"=\w+\"z='z=(?!<bz>&lt;?%\{x\}).{12}|=\w+&quot;.{12}", texts[kind])
        assert altered == [], kind
