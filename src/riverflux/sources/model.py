"""The equations of SPARROW (Schwarz et al. 2006, USGS Techniques and Methods 6-B3).

    input from a catchment   I = Σ α S exp(Σ θ Z), without the exponential for a direct source
    survival in the stream   A = exp(−Σ κ T)
    survival in a reservoir  R = 1 / (1 + v/q)
    load leaving a reach     L = A R × inflow + √A R × I

Coefficients have a row for each term and a column for each case, such as a random draw.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from riverflux.core.quantities import Bools, Floats, Ints
from riverflux.sources.network import Network

ROLES = ("direct", "diffuse", "delivery", "stream_decay", "reservoir")
MAX_EXPONENT = 30.0  # far beyond any fit, and short of overflow in single precision


@dataclass(frozen=True)
class Model:
    network: Network
    terms: list[str]
    roles: list[str]  # of each term, in the order of ROLES
    values: Floats  # reaches × terms, with the delivery variables centred

    def having(self, *roles: str) -> Bools:
        return np.array([role in roles for role in self.roles])

    @cached_property
    def sources(self) -> list[str]:
        """The names of the sources, which are the first terms."""
        return self.terms[: self.having("direct", "diffuse").sum()]

    def single_precision(self) -> "Model":
        return replace(self, values=self.values.astype(np.float32))

    def land_to_water(self, coefficients: Floats) -> Floats:
        exponent = self._sum(coefficients, "delivery")
        return np.exp(exponent.clip(-MAX_EXPONENT, MAX_EXPONENT, out=exponent), out=exponent)

    def inputs(self, coefficients: Floats) -> Floats:
        """Return what all sources of each catchment bring to its stream, in kg."""
        total = self.land_to_water(coefficients)
        total *= self._sum(coefficients, "diffuse")
        total += self._sum(coefficients, "direct")
        return total

    def only(self, source: int, coefficients: Floats) -> Floats:
        """Return the coefficients with every other source switched off."""
        others = self.having("direct", "diffuse") & (np.arange(len(self.terms)) != source)
        return np.where(others[:, None], 0, coefficients)

    def without_retention(self, coefficients: Floats) -> Floats:
        return np.where(self.having("stream_decay", "reservoir")[:, None], 0, coefficients)

    def survival(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """Return the shares of a reach's inflow, and of its own input, that leave it."""
        half_stream = np.exp(self._sum(coefficients, "stream_decay") / -2)
        own = half_stream / (1 + self._sum(coefficients, "reservoir"))
        half_stream *= own
        return half_stream, own

    def simulate(self, coefficients: Floats) -> Floats:
        """Return the load that leaves each reach, in kg, without regard to monitored loads."""
        through, own = self.survival(coefficients)
        own *= self.inputs(coefficients)
        return self.network.route(own, through)

    def _sum(self, coefficients: Floats, role: str) -> Floats:
        first = self.roles.index(role) if role in self.roles else 0
        terms = slice(first, first + self.roles.count(role))
        return np.dot(self.values[:, terms], coefficients[terms])


@dataclass(frozen=True)
class Monitored:
    """The model, conditioned: a monitored reach hands on its monitored load."""

    model: Model
    reaches: Ints
    load_kg: Floats
    error_ln: Floats  # the standard error of each ln load, or 0

    def __len__(self) -> int:
        return len(self.reaches)

    def only(self, keep: Bools) -> "Monitored":
        return Monitored(self.model, self.reaches[keep], self.load_kg[keep], self.error_ln[keep])

    def handed_on(self, estimate: Floats, smearing: float = 1.0) -> Floats:
        """Return the load that each reach hands on. Smearing acts only on what is not monitored."""
        through, own = self.model.survival(estimate[:, None])
        added = smearing * own * self.model.inputs(estimate[:, None])
        return self.route(added, through, self.load_kg[:, None])[0][:, 0]

    def residuals(self, coefficients: Floats) -> Floats:
        """Return ln(monitored / predicted) at each site."""
        through, own = self.model.survival(coefficients)
        added = own * self.model.inputs(coefficients)
        return self.log_ratio(self.route(added, through, self.load_kg[:, None])[1])

    def log_ratio(self, predicted_kg: Floats) -> Floats:
        return -np.log(np.maximum(predicted_kg / self.load_kg[:, None], 1e-12))

    def gradient(self, estimate: Floats) -> Floats:
        """Return the derivative of each site's ln predicted load by each coefficient.

        The derivatives obey the same routing as the loads, so one more solve gives them all.
        """
        model, coefficients = self.model, estimate[:, None]
        through, own = model.survival(coefficients)
        added = own * model.inputs(coefficients)
        handed, predicted = self.route(added.copy(), through, self.load_kg[:, None])
        load = added + through * (model.network.links @ handed)
        delivered = own * model.land_to_water(coefficients)
        diffuse, reservoir = model.having("diffuse"), model.having("reservoir")
        per_value = {
            "direct": own,
            "diffuse": delivered,
            "delivery": delivered * (model.values @ (coefficients * diffuse[:, None])),
            "stream_decay": added / 2 - load,
            "reservoir": -load / (1 + model.values @ (coefficients * reservoir[:, None])),
        }
        changes = np.hstack([per_value[role] for role in model.roles]) * model.values
        return self.route(changes, through, 0.0)[1] / np.maximum(predicted, 1e-300)

    def inherited(self, estimate: Floats) -> sparse.csr_array:
        """Return [i, j], the share of site i's predicted load that site j hands to it."""
        network, count = self.model.network, len(self)
        through, _ = self.model.survival(estimate[:, None])
        step = (sparse.diags_array(through[:, 0]) @ network.links).T.tocsr()
        unmonitored = np.ones(len(network))
        unmonitored[self.reaches] = 0
        arrive, go_on = step[:, self.reaches], step @ sparse.diags_array(unmonitored)
        moving = sparse.csr_array(
            (self.load_kg, (np.arange(count), self.reaches)), (count, len(network))
        )
        arrived = sparse.csr_array((count, count))
        while moving.nnz:
            arrived, moving = arrived + moving @ arrive, moving @ go_on
        predicted_kg = self.load_kg / np.exp(self.residuals(estimate[:, None])[:, 0])
        return (sparse.diags_array(1 / predicted_kg) @ arrived.T).tocsr()

    def route(self, added: Floats, through: Floats, given: Floats | float) -> tuple[Floats, Floats]:
        """Route with the sites handing on `given`. Return that, and what is predicted at them."""
        at_sites, cut = added[self.reaches], through.copy()
        added[self.reaches], cut[self.reaches] = given, 0
        handed = self.model.network.route(added, cut)
        return handed, at_sites + through[self.reaches] * (self._inflows @ handed)

    @cached_property
    def _inflows(self) -> sparse.csr_array:
        return self.model.network.links[self.reaches]
