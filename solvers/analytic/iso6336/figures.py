"""What a rating is given, and what it finds. Names are the standard's symbols."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Strength:
    """Of one gear."""

    contact: float | None  # sigma_Hlim
    root: float | None  # sigma_FE
    rim_thickness: float


@dataclass(frozen=True)
class RatingFactor:
    value: float
    origin: str  # "given", "computed", "estimated" by a drive, or "assumed" to be 1


@dataclass(frozen=True, kw_only=True)
class GearStress:
    s_Fn: float  # this and the next two in modules
    h_Fe: float
    rho_F: float
    Y_F: float
    Y_S: float
    Y_B: float
    Z_BD: float  # Z_B of the pinion, Z_D of the wheel
    sigma_F0: float
    sigma_F0_as_cut: float  # with the real fillet, where the standard approximates it
    sigma_F: float
    sigma_H: float
    S_F: float | None  # None without an endurance limit
    S_H: float | None


@dataclass(frozen=True, kw_only=True)
class Iso6336:
    edition: int
    tangential_force: float
    sigma_H0: float
    factors: dict[str, RatingFactor]
    pinion: GearStress
    wheel: GearStress
    out_of_range: list[str]

    @property
    def gears(self) -> dict[str, GearStress]:
        return {"pinion": self.pinion, "wheel": self.wheel}
