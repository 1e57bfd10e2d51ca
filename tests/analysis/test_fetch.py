"""The folders that `benchmarks.fetch` lays out, from a synthetic copy of PhysioNet on loopback."""

import sys
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from wfdb.io import download

import analysis
from benchmarks import fetch
from benchmarks.score_examples import ptb_xl_rows

STATEMENTS = """\
,diagnostic,form,rhythm,diagnostic_class,diagnostic_subclass
NORM,1.0,,,NORM,NORM
ISC_,1.0,,,STTC,ISC_
1AVB,1.0,,,CD,_AVB
STD_,,1.0,,,
PVC,,1.0,,,
SR,,,1.0,,
"""
DATABASE = """\
ecg_id,patient_id,age,sex,scp_codes,filename_lr,filename_hr
1,15709.0,56.0,1,"{'NORM': 100.0, 'SR': 0.0}",low/00001_lr,high/00001_hr
2,318.0,300.0,0,"{'ISC_': 50.0, '1AVB': 100.0, 'PVC': 0.0, 'STD_': 0.0}",low/00002_lr,high/00002_hr
3,7.0,,0,"{'1AVB': 100.0}",low/00003_lr,high/00003_hr
"""


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def put_record(path, suffix, lead):
    """Write a ramp of 1 µV a sample. A .mat file has 24 bytes before its samples."""
    layout, start = ("16+24", bytes(24)) if suffix == ".mat" else ("16", b"")
    signal = f"{path.name}{suffix} {layout} 1000/mV 16 0 0 0 0 {lead}"
    put(path.with_suffix(".hea"), f"{path.name} 1 300 900\r\n{signal}\r\n")
    path.with_suffix(suffix).write_bytes(start + np.arange(900, dtype="<i2").tobytes())


@pytest.fixture
def host(tmp_path, monkeypatch):
    """Return a function that makes a database's folder on the host."""
    root = tmp_path / "host"
    handler = partial(SimpleHTTPRequestHandler, directory=root)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/"
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(download, "PN_CONTENT_URL", url)
        monkeypatch.setattr(download.config, "db_index_url", url)

        def database(name):
            put(root / name / "index.html", "Version: 1.0.0")
            return root / name / "1.0.0"

        yield database
        server.shutdown()


@pytest.fixture
def fetched(tmp_path, monkeypatch):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["fetch", str(tmp_path / "data"), "--only", *arguments])
        fetch.main()
        return tmp_path / "data"

    return run


def test_ptb_xl_gets_its_classes_and_each_header_its_person_even_when_fetched_twice(host, fetched):
    remote = host("ptb-xl")
    put(remote / "scp_statements.csv", STATEMENTS)
    put(remote / "ptbxl_database.csv", DATABASE)
    for name in ("high/00001_hr", "low/00002_lr", "low/00003_lr"):
        put_record(remote / name, ".dat", "I")
    fetched("ptbxl12", "--ptbxl-full-rate", "1", "--ptbxl-records", "2")
    data = fetched("ptbxl12", "--ptbxl-full-rate", "1")

    assert (data / "ptbxl12/labels.csv").read_text().splitlines() == [
        "record,patient_id,group,super_class,sub_class,rhythm,age,sex,form",
        "00001_hr,15709,normal,NORM,NORM,SR,56.0,1.0,",
        "00002_lr,318,ischaemic,CD|STTC,AVB|ISC,,90.0,0.0,PVC+STD",
        "00003_lr,7,other,CD,AVB,,,0.0,",
    ]
    rows = ptb_xl_rows(data, set_aside=True) + ptb_xl_rows(data, set_aside=False)
    for folder in ("ptbxl12", "ptbxl"):
        people = {
            (person.age_years, person.sex)
            for row in rows
            for person in [analysis.read(data / folder / f"{row['record']}.hea").person]
        }
        assert people == {(56, "female"), (90, "male"), (None, "male")}


def test_the_challenges_recordings_become_lead_i_and_take_the_final_labels(host, fetched, tmp_path):
    remote = host("challenge-2017")
    put(remote / "REFERENCE-v3.csv", "A00001,~\n")
    put_record(tmp_path / "A00001", ".mat", "ECG")
    with zipfile.ZipFile(remote / "training2017.zip", "w") as archive:
        archive.writestr("training2017/", "")
        archive.writestr("training2017/REFERENCE.csv", "A00001,N\n")
        for name in ("A00001.hea", "A00001.mat"):
            archive.write(tmp_path / name, f"training2017/{name}")
    folder = fetched("cinc2017") / "cinc2017"

    assert (folder / "labels.csv").read_text().splitlines() == ["record,label", "A00001,~"]
    (channel,) = analysis.read(folder / "A00001.hea").channels
    assert channel.name == "I"
    assert channel.samples == pytest.approx(np.arange(900) / 1000)


def test_chapmans_first_records_are_gathered_from_their_folders(host, fetched):
    remote = host("ecg-arrhythmia")
    put(remote / "ConditionNames_SNOMED-CT.csv", "Acronym Name,Full Name,Snomed_CT\n")
    put(remote / "RECORDS", "WFDBRecords/01/010/\nWFDBRecords/01/011/\nWFDBRecords/01/012/\n")
    for part, names in (("010", ("JS00001", "JS00002")), ("011", ("JS00004", "JS00005"))):
        put(remote / "WFDBRecords/01" / part / "RECORDS", "\n".join(names))
        for name in names:
            put_record(remote / "WFDBRecords/01" / part / name, ".mat", "II")
    folder = fetched("chapman", "--chapman-records", "3") / "chapman"

    assert sorted(path.stem for path in folder.glob("*.hea")) == ["JS00001", "JS00002", "JS00004"]
    assert analysis.read(folder / "JS00004.hea").leads == ("II",)
    assert (folder / "conditions.csv").read_text().startswith("Acronym Name")


def test_beat_times_come_without_their_signal(host, fetched):
    folder = host("nsrdb")
    put(folder / "RECORDS", "16265\n")
    put_record(folder / "16265", ".dat", "ECG1")
    put(folder / "16265.atr", "marks")
    got = fetched("nsrdb-beats") / "nsrdb-beats"
    assert sorted(path.name for path in got.iterdir()) == ["16265.atr", "16265.hea"]
