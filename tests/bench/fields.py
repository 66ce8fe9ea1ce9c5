"""Functions of x and y, and their means over cells. A 1D problem is a strip of unit width."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Field = Callable[[Array, Array], Array]


@dataclass(frozen=True)
class Lattice:
    """Bilinear between values[x, y] at the centres of equal cells; periodic or flat beyond."""

    values: Array
    x: tuple[float, float]
    periodic: bool

    @staticmethod
    def from_modes(modes: Array) -> "Lattice":
        """A Fourier series on the unit square, as rfft2 orders it, summed on very fine cells."""
        fine = (2**18, 1) if modes.shape[1] == 1 else (2**11, 2**11)
        kx, ky = np.fft.fftfreq(len(modes), 1 / len(modes)).round(), np.arange(modes.shape[1])
        padded = np.zeros((fine[0], fine[1] // 2 + 1), complex)
        to_centres = np.exp(1j * np.pi * (kx[:, None] + ky) / fine[0])
        padded[kx.astype(int), : len(ky)] = modes * to_centres
        return Lattice(np.fft.irfft2(padded, fine, norm="forward"), (0, 1), periodic=True)

    @staticmethod
    def from_periodic_means(means: Array) -> "Lattice":
        """The Fourier series that has these cell means, which costs no scheme its order."""
        kx, ky = np.fft.fftfreq(means.shape[0])[:, None], np.fft.rfftfreq(means.shape[1])
        averaging = np.sinc(kx) * np.sinc(ky) * np.exp(1j * np.pi * (kx + ky))
        return Lattice.from_modes(np.fft.rfft2(means, norm="forward") / averaging)

    def __call__(self, x: Array, y: Array) -> Array:
        nx, ny = self.values.shape
        left, right, across = self.bracket((x - self.x[0]) / (self.x[1] - self.x[0]), nx)
        low, high, up = self.bracket(y, ny)
        below = self.values[left, low] * (1 - across) + self.values[right, low] * across
        above = self.values[left, high] * (1 - across) + self.values[right, high] * across
        return np.asarray(below * (1 - up) + above * up)

    def bracket(self, fraction: Array, count: int) -> tuple[Array, Array, Array]:
        place = fraction * count - 0.5
        before = np.floor(place).astype(int)
        pair = np.array([before, before + 1])
        first, second = pair % count if self.periodic else pair.clip(0, count - 1)
        return first, second, place - before


@dataclass(frozen=True)
class Cells:
    """Parallelograms origin + r u + s v, or the halves of them with r + s < 1; all [cell, 2]."""

    origin: Array
    u: Array
    v: Array
    are_triangles: bool = False

    @staticmethod
    def triangles(corners: Array) -> "Cells":
        origin = corners[:, 0]
        return Cells(origin, corners[:, 1] - origin, corners[:, 2] - origin, are_triangles=True)

    @staticmethod
    def boxes(left: Array, right: Array, rows: int) -> "Cells":
        """Columns from left to right, each cut into equal rows."""
        x, y = np.repeat(left, rows), np.tile(np.arange(rows) / rows, len(left))
        width, zero = np.repeat(right - left, rows), np.zeros_like(x)
        return Cells(np.c_[x, y], np.c_[width, zero], np.c_[zero, zero + 1 / rows])

    @property
    def sizes(self) -> Array:
        """In proportion to the areas."""
        return np.asarray(abs(self.u[:, 0] * self.v[:, 1] - self.u[:, 1] * self.v[:, 0]))

    def means(self, field: Field, order: int = 4) -> Array:
        """By Gauss's rule with `order` points each way, collapsed on triangles."""
        nodes, weights = np.polynomial.legendre.leggauss(order)
        rule = list(zip((nodes + 1) / 2, weights / 2, strict=True))
        total = np.zeros(len(self.origin))
        for r, r_weight in rule:
            height, weight = (1 - r, 2 * (1 - r)) if self.are_triangles else (1, 1)
            for s, s_weight in rule:
                point = self.origin + r * self.u + s * height * self.v
                total += weight * r_weight * s_weight * field(point[:, 0], point[:, 1])
        return total
