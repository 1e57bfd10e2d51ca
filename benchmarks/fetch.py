"""Fill a data folder from PhysioNet: `python -m benchmarks.fetch DATA_FOLDER`."""

import argparse
import ast
import csv
import re
import shutil
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import wfdb

# The start of the name of each diagnostic subclass of PTB-XL that counts as ischaemic.
ISCHAEMIC = ("AMI", "IMI", "LMI", "PMI", "ISC")
# PTB-XL hides an age over 89 as 300.
OLDEST_YEARS = 90
# The tests read a smaller folder of PTB-XL, of this many records.
SMALL_PTBXL_RECORDS = 1000
CHAPMAN, CHAPMAN_VERSION = "ecg-arrhythmia", "1.0.0"
LUDB_MARKS = ["i", "ii", "v5"]

Row = dict[str, str]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("data", type=Path)
    add("--ptbxl-records", type=_count, default=2000, help="how many, from the first; all: 21799")
    add("--ptbxl-full-rate", type=int, default=500, help="how many at 500 Hz; the rest are at 100")
    add("--ptb-records", type=_count, default=549, help="how many, evenly spread")
    add("--chapman-records", type=_count, default=1200, help="how many, from the first")
    folders = {
        "mitdb": lambda to: wfdb.dl_database("mitdb", str(to), annotators=["atr"]),
        "nstdb": lambda to: wfdb.dl_database("nstdb", str(to), annotators=["atr"]),
        "ludb": lambda to: wfdb.dl_database("ludb", str(to), "all", LUDB_MARKS, keep_subdirs=False),
        "ecgid": lambda to: wfdb.dl_database("ecgiddb", str(to), annotators=None),
        "ptbdb": lambda to: _ptb(to, chosen.ptb_records),
        "ptbxl12": lambda to: _ptbxl(to, chosen.ptbxl_records, chosen.ptbxl_full_rate),
        "cinc2017": _cinc2017,
        "vfdb": lambda to: wfdb.dl_database("vfdb", str(to), annotators=["atr"]),
        "afdb-beats": lambda to: _marks("afdb", to, ("hea", "atr", "qrs")),
        "nsrdb-beats": lambda to: _marks("nsrdb", to, ("hea", "atr")),
        "chapman": lambda to: _chapman(to, chosen.chapman_records),
    }
    add("--only", nargs="+", choices=folders, default=folders, help="ptbxl12 fills ptbxl too")
    chosen = parser.parse_args()
    for name in chosen.only:
        folders[name](chosen.data / name)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("must be a whole number above zero")
    return int(text)


def _marks(database: str, folder: Path, suffixes: tuple[str, ...]) -> None:
    files = [f"{name}.{suffix}" for name in wfdb.get_record_list(database) for suffix in suffixes]
    wfdb.dl_files(database, str(folder), files)


def _ptb(folder: Path, count: int) -> None:
    listed = wfdb.get_record_list("ptbdb")
    records = listed[:: max(1, len(listed) // count)]
    wfdb.dl_database("ptbdb", str(folder / "lead-i"), records, None, keep_subdirs=False)
    whole = [name for name in listed if name.endswith(("s0010_re", "s0018cre", "s0303lre"))]
    wfdb.dl_database("ptbdb", str(folder / "all-leads"), whole, None, keep_subdirs=False)
    rows = []
    for header in sorted((folder / "lead-i").glob("*.hea")):
        reason = re.search(r"Reason for admission: (.*)", header.read_text(encoding="latin-1"))
        rows.append({"record": header.stem, "diagnosis": reason[1].strip() if reason else ""})
    _write(folder / "labels.csv", rows)


def _ptbxl(folder: Path, count: int, at_full_rate: int) -> None:
    wfdb.dl_files("ptb-xl", str(folder), ["ptbxl_database.csv", "scp_statements.csv"])
    statements = {row[""]: row for row in _read(folder / "scp_statements.csv")}
    records = {
        record["filename_hr" if int(record["ecg_id"]) <= at_full_rate else "filename_lr"]: record
        for record in _read(folder / "ptbxl_database.csv")[:count]
    }
    files = [path + suffix for path in records for suffix in (".hea", ".dat")]
    wfdb.dl_files("ptb-xl", str(folder), files, keep_subdirs=False)
    rows = [_ptbxl_row(Path(path).name, record, statements) for path, record in records.items()]
    for row in rows:
        _state_person(folder / f"{row['record']}.hea", row)
    _write(folder / "labels.csv", rows)

    small = folder.with_name("ptbxl")
    small.mkdir(exist_ok=True)
    for file in files[: 2 * SMALL_PTBXL_RECORDS]:
        shutil.copy(folder / Path(file).name, small)
    _write(small / "labels.csv", rows[:SMALL_PTBXL_RECORDS])


def _ptbxl_row(name: str, record: Row, statements: dict[str, Row]) -> Row:
    codes = ast.literal_eval(record["scp_codes"])

    def named(column: str) -> list[str]:
        return sorted({statements[code][column].strip("_") for code in codes} - {""})

    def of_kind(kind: str) -> list[str]:
        return [code.strip("_") for code in codes if statements[code][kind]]

    classes = named("diagnostic_subclass")
    ischaemic = any(each.startswith(ISCHAEMIC) for each in classes)
    return {
        "record": name,
        # The database writes 15709.0, and `is_set_aside` goes by the text.
        "patient_id": str(int(float(record["patient_id"]))),
        "group": "normal" if classes == ["NORM"] else "ischaemic" if ischaemic else "other",
        "super_class": "|".join(named("diagnostic_class")),
        "sub_class": "|".join(classes),
        "rhythm": "|".join(sorted(of_kind("rhythm"))),
        "age": record["age"] and f"{min(float(record['age']), OLDEST_YEARS):.1f}",
        "sex": f"{float(record['sex']):.1f}",
        "form": "+".join(of_kind("form")),
    }


def _state_person(header: Path, row: Row) -> None:
    """The analysis takes age and sex from the header, and PTB-XL's own have neither."""
    lines = [line for line in header.read_text("utf-8").splitlines() if not line.startswith("#")]
    if row["age"]:
        lines.append(f"# Age: {float(row['age']):.0f}")
    lines.append(f"# Sex: {'Female' if float(row['sex']) else 'Male'}")
    header.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _cinc2017(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as scratch:
        wfdb.dl_files("challenge-2017", scratch, ["training2017.zip", "REFERENCE-v3.csv"])
        with Path(scratch, "REFERENCE-v3.csv").open(encoding="utf-8", newline="") as file:
            rows = [{"record": Path(name).name, "label": label} for name, label in csv.reader(file)]
        with zipfile.ZipFile(Path(scratch, "training2017.zip")) as archive:
            for member in archive.namelist():
                path, content = folder / Path(member).name, archive.read(member)
                if path.suffix == ".hea":
                    # The headers say only "ECG", and the score is given for lead I alone.
                    path.write_bytes(re.sub(rb" ECG(?=\s*$)", b" I", content, flags=re.MULTILINE))
                elif path.suffix == ".mat":
                    path.write_bytes(content)
    _write(folder / "labels.csv", rows)


def _chapman(folder: Path, count: int) -> None:
    records: list[str] = []
    # Its list of records names folders, each with a list of its own.
    for part in wfdb.get_record_list(f"{CHAPMAN}/{CHAPMAN_VERSION}"):
        names = wfdb.get_record_list(f"{CHAPMAN}/{CHAPMAN_VERSION}/{part}")
        records += [f"{part.rstrip('/')}/{name}" for name in names]
        if len(records) >= count:
            break
    conditions = "ConditionNames_SNOMED-CT.csv"
    files = [path + suffix for path in records[:count] for suffix in (".hea", ".mat")]
    wfdb.dl_files(CHAPMAN, str(folder), [conditions, *files], keep_subdirs=False)
    (folder / conditions).replace(folder / "conditions.csv")


def _read(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _write(path: Path, rows: list[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
