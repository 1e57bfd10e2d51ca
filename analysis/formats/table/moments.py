"""Turn a column of dates or times of day into seconds."""

import re
from datetime import datetime

import numpy as np
import pandas as pd

from analysis.formats.table.dates import DATE, moment_of
from analysis.signals.arrays import Floats

DAY_S = 86_400
_TIME_OF_DAY = r"(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)\s*([AaPp][Mm])?"


class Moments:
    """Converts one column, part by part, to seconds from an origin that all parts share."""

    def __init__(self) -> None:
        self.start: datetime | None = None
        # 01/02/2024 is January to some and February to others.
        self.has_unclear_date = False
        self._origin: pd.Timestamp | None = None
        self._last_s: float | None = None

    def seconds(self, column: pd.Series) -> Floats:
        text = column.astype("string").str.strip("[]' ")
        first = text.first_valid_index()
        if first is None:
            return np.full(len(text), np.nan)
        if re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:[\d:.,]+ ?(Z|[-+][\d:]+)?$", text[first]):
            return self._from_iso(text.str.replace(",", "."), first)
        if self._last_s is None and re.match(DATE, text[first]):
            self.start = moment_of(text[first])
            self.has_unclear_date = self.start is None
        return self._from_time_of_day(text)

    def _from_iso(self, text: pd.Series, first: int) -> Floats:
        moments = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)
        if self._origin is None:
            if pd.isna(moments[first]):
                return np.full(len(text), np.nan)
            self._origin = moments[first]
            self.start = pd.Timestamp(text[first]).to_pydatetime(warn=False)
        seconds: Floats = (moments - self._origin).dt.total_seconds().to_numpy(np.float64)
        return seconds

    def _from_time_of_day(self, text: pd.Series) -> Floats:
        """Use the time of day alone, which needs no guess about the order of day and month."""
        parts = text.str.extract(_TIME_OF_DAY)
        hours, minutes, whole = (
            pd.to_numeric(parts[n].str.replace(",", ".")).to_numpy(np.float64, na_value=np.nan)
            for n in range(3)
        )
        half = parts[3].fillna("").str.lower().to_numpy(str)
        hours = np.where(half == "", np.nan_to_num(hours), hours % 12 + 12 * (half == "pm"))
        seconds: Floats = hours * 3600 + minutes * 60 + whole
        known = ~np.isnan(seconds)
        if known.any():
            before = seconds[known][:1] if self._last_s is None else [self._last_s]
            seconds[known] = np.unwrap(np.r_[before, seconds[known]], period=DAY_S)[1:]
            self._last_s = float(seconds[known][-1])
        return seconds
