"""Which sites get figures of their own."""

from collections.abc import Iterable, Sequence

from riverflux.core.errors import InputError

MAX_SITES_BY_DEFAULT = 50


def sites_to_draw(sites: Iterable[str], site_figures: str | Sequence[str]) -> list[str]:
    """Apply the `site_figures` setting to all of a basin's sites."""
    known = list(sites)
    if isinstance(site_figures, str):
        few = len(known) <= MAX_SITES_BY_DEFAULT
        return known if site_figures == "all" or (site_figures == "auto" and few) else []
    unknown = sorted(set(site_figures) - set(known))
    if unknown:
        raise InputError(
            f"site_figures names {', '.join(unknown)}, which the sites table lacks. "
            "Correct the name or remove it."
        )
    return [site for site in known if site in site_figures]
