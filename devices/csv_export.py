"""Copy undelivered recordings into files that can be uploaded by hand."""

import csv
from pathlib import Path

from devices.spool import recover_all


def export_csv(spool_folder: Path, folder: Path) -> list[Path]:
    """Write each spooled recording as CSV, with its gaps in the time column. The spool stays."""
    paths = []
    for spool in recover_all(spool_folder):
        if not (spool.hello and spool.end and spool.last_sequence):
            continue
        rate_hz = spool.end.rate_hz or spool.hello.rate_hz
        folder.mkdir(mode=0o700, exist_ok=True)
        paths.append(folder / f"{spool.recording}.csv")
        with paths[-1].open("w", newline="", encoding="utf-8") as file:
            table = csv.writer(file)
            table.writerow(["time (s)", *(f"{c.name} ({c.unit})" for c in spool.hello.channels)])
            for frame in map(spool.frame, range(1, spool.last_sequence + 1)):
                for index, row in enumerate(frame.samples, frame.first_sample):
                    table.writerow([f"{index / rate_hz:.6f}", *map(str, row)])
    return paths
