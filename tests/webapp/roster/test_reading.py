import io
import zipfile
from datetime import date, datetime

import pytest
from openpyxl import Workbook

from webapp.workplace.roster.models import Draft
from webapp.workplace.roster.reading import code_pages, dates, values

UNTIDY = """Список працівників, депо № 3;;;

№;ТАБ. №;П.І.Б.;Дата народження;Стать;Посада;Періодичність
1;0042; Тестенко  Ілля Ігорович ;25.03.1980;ч;"Водій; стажер";перед кожною зміною
;;;;;;
2;="007";Приклад Ґанна;2 січня 1991 р.;Ж;-;кожні 7 днів
"""


@pytest.mark.parametrize("encoding", ["cp1251", "koi8-u", "utf-8-sig", "utf-16", "utf-16-le"])
def test_an_untidy_file_reads_like_a_clean_one(upload, roster, encoding):
    upload(UNTIDY.replace("№", "N").replace("\n", "\r\n").encode(encoding)).confirm()
    assert roster(
        "badge", "family_name", "given_name", "birth_date", "sex", "job", "every_days"
    ) == [
        ("0042", "Тестенко", "Ілля Ігорович", date(1980, 3, 25), "male", "Водій; стажер", None),
        ("007", "Приклад", "Ґанна", date(1991, 1, 2), "female", "", 7),
    ]


@pytest.mark.parametrize(
    ("names", "code_page"),
    [
        ("Müller José", "cp1252"),
        ("Łęcki Dvořák", "cp1250"),
        ("Şahin Yılmaz", "cp1254"),
        ("Тестов Юрий", "cp866"),
        ("ТЕСТОВ ЮРИЙ", "cp1251"),
        ("Müller José", "mac-roman"),
    ],
)
def test_a_code_page_is_told_by_its_names(names, code_page):
    content = f"badge,name\n1,{names}\n".encode(code_page)
    assert names in content.decode(code_pages.encoding_of(content))


def test_a_stray_byte_spoils_only_its_own_row(upload):
    content = "badge,surname\n1,Тестенко\n".encode() + b"2,Te\xffst\n"
    assert upload(content).outcomes == ["added", "refused"]


def test_a_date_is_read_however_it_is_spelled():
    spellings = """1980-03-25|1980/3/25|19800325|25031980|25.03.80|3/25/1980 12:00:00 AM|29305
        |25-Mar-80|March 25th, 1980|25 марта 1980 г.|25. März 1980|1980-03-25T00:00:00Z"""
    for text in spellings.split("|"):
        assert {*dates.readings(text.strip(), date(2026, 1, 1)).values()} == {date(1980, 3, 25)}
    for text in ("31.02.1980", "1980", "soon", "03/1980"):
        assert not dates.readings(text, date(2026, 1, 1))


@pytest.mark.parametrize("text", ["2 weeks", "every 2 shifts", "0", "-7", "1.5", "5/2"])
def test_a_schedule_that_is_not_in_days_is_not_guessed(text):
    with pytest.raises(values.RowError):
        values.every_days(text)


def test_it_asks_about_day_and_month_and_about_the_order_of_a_name(upload, roster):
    started = upload("Badge,Name,DOB\n1,Ann van Test,01/02/1990\n")
    assert "Which date is 01/02/1990?" in started.page.text
    assert "plan" not in started.choose(date_order="month").page.context
    started.choose(name_order="given").confirm()
    assert roster("family_name", "given_name", "birth_date") == [
        ("van Test", "Ann", date(1990, 1, 2))
    ]


def test_columns_in_an_unknown_language_are_mapped_by_hand(upload, roster):
    started = upload("Henkilöstö\nTunnus\tSukunimi\n01\tTestinen\n")
    assert "Choose the column that holds the badge" in started.page.text
    started.choose(column_0="badge", column_1="family_name").confirm()
    assert roster("badge", "family_name") == [("01", "Testinen")]


def test_a_workbook_is_read_as_its_sheet_shows_it(upload, roster):
    book, file = Workbook(), io.BytesIO()
    book.active.append(["Approved"])
    sheet = book.create_sheet("Staff")
    for row in (["Depot"], [], ["Pers.-Nr.", "Name", "Vorname", "Geburtsdatum", "Intervall"]):
        sheet.append(row)
    sheet.append([42, "Muster", "Jörg", datetime(1990, 2, 1), 14.0])
    sheet["A4"].number_format = "00000"
    book.save(file)
    started = upload(file.getvalue())
    assert "Only one sheet is read" in started.page.text
    started.confirm()
    assert roster("badge", "family_name", "given_name", "birth_date", "every_days") == [
        ("00042", "Muster", "Jörg", date(1990, 2, 1), 14)
    ]


def zipped(size):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * size)
    return file.getvalue()


def test_a_file_that_cannot_be_used_is_refused_with_the_cause(upload):
    for content, cause in (
        (b"x" * (5 * 1024**2 + 1), "The file is larger than 5 MB"),
        ("badge,surname\n" + "1,Test\n" * 20_001, "more than 20,000 rows"),
        ("a," * 101, "more than 100 columns"),
        (zipped(41 * 1024**2), "unpacks to more than 40 MB"),
        (zipped(10), "it is damaged"),
        (b"\xd0\xcf\x11\xe0 old", "old XLS"),
        (b"%PDF-1.7\n\0\1\2 and more", "not a table"),
        (";;\n\n", "is empty"),
        ('badge,surname,job\n1,"Test,Driver\n2,Other,Driver\n', "Row 2 opens a quotation mark"),
    ):
        assert cause in upload(content).page.context["form"].errors["file"][0]
    assert not Draft.objects.exists()
