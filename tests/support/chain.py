"""The stages from yields onward, in one process."""

from riverflux.core.flags import from_text
from riverflux.core.tables import for_users
from riverflux.stages import ingest, reproduction, yields
from riverflux.stages.figures import FIGURES

DRAWN = ("drivers", "river", "comparison", "nitrogen")


class Chain:
    """A basin's results. `loads` stands in for loads.csv."""

    def __init__(self, basin, loads=None, **more):
        self.basin, self.tables = basin, ingest.ingest(basin) | more
        if loads is not None:
            flags = loads["flags"].map(from_text).astype(object) if "flags" in loads else None
            self.tables["loads"] = loads if flags is None else loads.assign(flags=flags)
        stages = [yields.summarise_yields, yields.regress_yields, yields.relate_nitrogen]
        if "claims" in basin["analysis"]:
            stages.append(reproduction.compare_with_publication)
        for stage in stages:
            self.tables |= stage(self.tables, basin)

    def __getitem__(self, name):
        return for_users(self.tables[name], self.basin["synthetic"])

    def drawings(self, kinds=DRAWN):
        """Return the figures by name."""
        return {one.name: one for kind in kinds for one in FIGURES[kind](self.tables, self.basin)}
