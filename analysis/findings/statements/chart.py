"""Several leads as the rules see them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from analysis.findings.catalogue import finding
from analysis.findings.context import Context
from analysis.findings.sentences import gettext_noop
from analysis.measurement.averaged_cycle import Measurement
from analysis.measurement.leads import AllLeads
from analysis.measurement.leads.cycle import LeadCycle
from analysis.result import MV_DECIMALS, Finding
from analysis.signals.leads import in_usual_order

# Neighbouring leads look at one wall. The Fourth Universal Definition's groups, with the chest
# leads parted as the statements are.
TERRITORIES = {
    gettext_noop("inferior"): (("II", "aVF", "III"),),
    gettext_noop("anterior"): (("V1", "V2", "V3", "V4"),),
    gettext_noop("lateral"): (("I", "aVL"), ("V4", "V5", "V6")),
    gettext_noop("posterior"): (("V7", "V8", "V9"),),
    gettext_noop("right ventricular"): (("V3R", "V4R", "V5R", "V6R"),),
}
Test = Callable[[str, LeadCycle], bool]


@dataclass(frozen=True, eq=False)
class Chart:
    measurement: Measurement
    leads: AllLeads
    context: Context
    is_paced: bool

    def get(self, lead: str) -> LeadCycle | None:
        return self.leads.standard.get(lead)

    def each(self, *names: str) -> list[LeadCycle]:
        """Return those of these leads that can be read."""
        return [self.leads.standard[name] for name in names if name in self.leads.standard]

    @property
    def qrs_ms(self) -> float:
        return self.measurement.qrs_ms or 0.0

    @property
    def qrs_axis_deg(self) -> float | None:
        return self.leads.axes.qrs if self.leads.axes else None

    def share(self, pattern: str) -> float | None:
        patterns = self.measurement.patterns
        return patterns[pattern] if patterns else None

    def resembles(self, pattern: str, least: float, *, unknown: bool = False) -> bool:
        """Let the fitted pattern settle a doubt. Without twelve leads the answer is `unknown`."""
        share = self.share(pattern)
        return unknown if share is None else share >= least

    def in_neighbours(self, test: Test) -> dict[str, list[str]]:
        """Return, by territory, the leads that meet the test with a neighbour."""
        found: dict[str, list[str]] = {}
        for territory, chains in TERRITORIES.items():
            for chain in chains:
                # Across a lead that was left out, the next one is the neighbour.
                read = [name for name in chain if self.get(name)]
                met = {name for name in read if test(name, self.leads.standard[name])}
                for pair in pairwise(read):
                    if met.issuperset(pair):
                        found[territory] = [*dict.fromkeys([*found.get(territory, ()), *pair])]
        return found

    def finding(self, code: str, leads: Iterable[str] = (), **values: Any) -> Finding:
        names = in_usual_order({cycle.name: None for cycle in self.each(*leads)})
        return finding(code, leads=names, **values)

    def by_lead(
        self, leads: Iterable[str], value: Callable[[LeadCycle], float]
    ) -> dict[str, float]:
        return {cycle.name: round(value(cycle), MV_DECIMALS) for cycle in self.each(*leads)}


def leads_of(territories: dict[str, list[str]]) -> list[str]:
    return [*dict.fromkeys(name for names in territories.values() for name in names)]
