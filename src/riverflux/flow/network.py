"""The measured flow of all gauges, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from riverflux.core.quantities import Bools, Floats

_CHUNK_ROWS = 2**20  # so that a national table needs no copies of its own size


@dataclass(frozen=True)
class Network:
    """Matrices have a row for each gauge, and a column for each day from `first_day` on."""

    gauges: list[str]
    area_km2: Floats
    first_day: int  # since 1970
    m3s: Floats
    doubted: Bools

    @classmethod
    def of(
        cls, gauges: pd.DataFrame, discharge: pd.DataFrame, needed: Mapping[str, tuple[int, int]]
    ) -> "Network":
        """Return a network whose days include all that are `needed`."""
        gauges = gauges.astype({"gauge": "str"}).sort_values("gauge")
        dates = discharge["date"].to_numpy()
        limits = [day for begin, end in needed.values() for day in (begin, end - 1)]
        if len(dates):
            limits += np.array([dates.min(), dates.max()], "datetime64[D]").astype(int).tolist()
        m3s = np.full((len(gauges), max(limits) - min(limits) + 1), np.nan)
        doubted, first_day = np.zeros(m3s.shape, bool), min(limits)
        names = discharge["gauge"].astype("category").array
        rows = pd.Index(gauges["gauge"]).get_indexer(names.categories)
        for start in range(0, len(dates), _CHUNK_ROWS):
            chunk = slice(start, start + _CHUNK_ROWS)
            row = rows[names.codes[chunk]]
            day = dates[chunk].astype("datetime64[D]").astype(np.int64) - first_day
            known = row >= 0
            m3s[row[known], day[known]] = discharge["discharge_m3s"].to_numpy()[chunk][known]
            if "doubted" in discharge:
                known &= discharge["doubted"].to_numpy()[chunk]
                doubted[row[known], day[known]] = True
        area_km2 = gauges["area_km2"].to_numpy(float)
        return cls(gauges["gauge"].tolist(), area_km2, first_day, m3s, doubted)

    def sound_m3s(self, rows: int | slice | np.ndarray) -> Floats:
        """Return flow without its doubted and negative days."""
        return np.where(self.doubted[rows] | (self.m3s[rows] < 0), np.nan, self.m3s[rows])
