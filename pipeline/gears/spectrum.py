"""A gear pair over its load spectrum: each bin is rated with its own load factors."""

from dataclasses import replace

from ...cases.gear_rating import Bin
from ...solvers.analytic.iso6336 import life
from ...solvers.analytic.iso6336.figures import GearStress
from ...solvers.analytic.iso6336.spectrum import Endurance, Stressing, endurance, limits_at_knots
from .figures import RatedBin, Spectrum
from .rating import CaseRating, resonance_warnings

_LIFE_FACTORS = {"contact": "Z_NT", "root": "Y_NT"}


def rate_spectrum(rating: CaseRating) -> tuple[Spectrum | None, list[str]]:
    """With the warnings of bins that run near resonance."""
    load = rating.case.load
    if not load.spectrum:
        return None, []
    rated = rating.by_bin
    bins = [
        RatedBin(
            share=each.share,
            torque=each.torque,
            speed=each.speed,
            K_v=iso.factors["K_v"].value,
            K_Hbeta=iso.factors["K_Hbeta"].value,
            sigma_H={body: gear.sigma_H for body, gear in iso.gears.items()},
            sigma_F={body: gear.sigma_F for body, gear in iso.gears.items()},
        )
        for each, iso in rated
    ]
    spectrum = Spectrum(
        bins=bins,
        contact={body: found for body in rating.data if (found := _endurance(rating, body, "contact"))},
        root={body: found for body in rating.data if (found := _endurance(rating, body, "root"))},
    )
    return spectrum, [text for each, iso in rated for text in resonance_warnings(iso, each.speed)]


def _stress_and_limit(gear: GearStress, place: str) -> tuple[float, float | None]:
    return (gear.sigma_H, gear.sigma_HG) if place == "contact" else (gear.sigma_F, gear.sigma_FG)


def _endurance(rating: CaseRating, body: str, place: str) -> Endurance | None:
    hours = rating.case.load.life
    bins = []
    safeties = []
    for each, iso in rating.by_bin:
        stress, limit = _stress_and_limit(iso.gears[body], place)
        if limit is None:
            return None
        safeties.append(limit / stress)
        if hours and iso.gears[body].factors[_LIFE_FACTORS[place]].origin == "computed":
            cycles = rating.cycles(body, each.speed, each.share * hours)
            bins.append(Stressing(stress, cycles, _limits(rating, each, body, place)))
    # Without a life curve, the worst bin counts as if it were the only one.
    return endurance(bins, hours) if hours and bins else Endurance(min(safeties))


def _limits(rating: CaseRating, each: Bin, body: str, place: str) -> list[float]:
    service = rating.at(each.torque, each.speed)
    (mate,) = (data for name, data in rating.data.items() if name != body)

    def limit_for(cycles: float) -> float:
        gear = replace(rating.data[body], cycles=cycles)
        if place == "contact":
            factors = life.contact_factors(rating.pair, gear, mate, service)
            return (gear.contact_limit or 0) * factors["Z_NT"].value * factors["Z_LvRWX"].value
        factors = life.root_factors(rating.pair.pinion.form.module, rating.rating.roots[body].rated, gear, service)
        return (gear.root_limit or 0) * factors["Y_NT"].value * factors["Y_deltaRX"].value

    return limits_at_knots(limit_for)
