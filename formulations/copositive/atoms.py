"""A discrete nonnegative law from the second-moment matrices of its parts.

An atom at z with probability w is the vector √w·(1, z), so that a part's matrix is the sum of its vectors' squares.
A vector whose first entry is zero is a ray: variance that no probability carries.
"""

from dataclasses import dataclass

import numpy as np

from formulations.arrays import Array
from formulations.cones import basis, packed

_ROUNDING = 1e-12  # a vector that is this near a wall is on it
_FARTHEST = 1e10  # in deviations: where an atom stands in for a ray that no atom can carry
_SOFT = 1e-3  # the weight of the gradient beside the moments
_STEPS = 8


@dataclass(frozen=True, eq=False)
class Atoms:
    """The vector of each atom, and the part that it belongs to. Unless `attained`, some far atoms stand for rays."""

    vectors: Array
    parts: Array
    attained: bool

    @property
    def probabilities(self) -> Array:
        return self.vectors[:, 0] ** 2

    @property
    def scores(self) -> Array:
        return self.vectors[:, 1:] / self.vectors[:, :1]


def atoms_of(matrices: Array, walls: Array, gradients: Array, noise: float) -> Atoms:
    """Atoms with walls·vector ≥ 0 that have the given matrices, except that rays move to where they can be carried.

    Part k has the gradient gradients[k]. Their expectation is kept, as it proves a decision best against the law.
    A second moment below `noise` is taken for the solver's error; the matrices sum to the identity.
    """
    factors = [_factor(matrix, walls, noise) for matrix in matrices]
    vectors, parts = np.vstack(factors), np.repeat(np.arange(len(factors)), [len(each) for each in factors])
    far = vectors[:, 0] <= np.sqrt(noise) / 10 * np.linalg.norm(vectors, axis=1)
    atoms = Atoms(vectors[~far], parts[~far], True)
    for ray in _factor(vectors[far].T @ vectors[far], walls, noise) if far.any() else ():
        atoms = _carry(atoms, ray, walls)
    vectors = _restore(atoms.vectors, walls, gradients[atoms.parts], matrices[:, 0, 0] @ gradients)
    possible = vectors[:, 0] > 0
    return Atoms(vectors[possible], atoms.parts[possible], atoms.attained)


def _restore(vectors: Array, walls: Array, gradients: Array, expected: Array) -> Array:
    """The nearest vectors inside the walls whose squares sum to the identity, by the Gauss-Newton method.

    A vector that crosses a wall is put on it, and from then on moves only along it. So is one that is no farther
    inside than another is outside: the two are one atom on the wall, split by the solver's error. The expected gradient
    is kept too, as far as the moments allow.
    """
    identity = np.eye(vectors.shape[1])
    pinned, along = np.zeros((len(vectors), len(walls)), dtype=bool), np.tile(identity, (len(vectors), 1, 1))
    for _ in range(_STEPS):
        heights = vectors @ walls.T
        crossed = (heights < _ROUNDING - 3 * heights.min(axis=0, initial=0.0)) & walls.any(axis=1) & ~pinned
        if crossed.any():
            pinned |= crossed
            normals = pinned[:, :, None] * walls
            along = identity - np.linalg.pinv(normals) @ normals
            vectors = np.einsum("aij,aj->ai", along, vectors)
        missing = np.append(packed(identity - vectors.T @ vectors), _SOFT * (expected - vectors[:, 0] ** 2 @ gradients))
        if np.abs(missing).max() < 2e-15:
            break
        by_moment = np.einsum("ai,tij,ajk->tak", vectors, basis(len(identity)), along)
        by_gradient = _SOFT * np.einsum("a,at,ak->tak", vectors[:, 0], gradients, along[:, 0])
        jacobian = 2 * np.concatenate([by_moment, by_gradient]).reshape(len(missing), -1)
        vectors = vectors + np.linalg.lstsq(jacobian, missing, rcond=1e-10)[0].reshape(vectors.shape)
    return vectors


def _factor(matrix: Array, walls: Array, noise: float) -> Array:
    """Vectors inside the walls whose squares sum to the matrix.

    Any rotation of one square root is another. Equally likely atoms come first, as they stay near the mean. Failing
    that, one of the two triangular roots, which put all atoms but the first on a wall, is always nonnegative.
    """
    sizes, axes = np.linalg.eigh(matrix)
    root = (axes * np.sqrt(np.maximum(sizes, 0.0))).T[sizes > noise]
    if len(root) < 2:
        return _inward(root, walls)
    heights = root @ walls.T
    balanced = np.linalg.qr(np.ones((len(root), 1)), "complete")[0] @ np.linalg.qr(heights)[0].T
    rotations = [balanced, np.linalg.qr(heights[:, [1, 2, 0]])[0].T, np.linalg.qr(heights[:, [2, 1, 0]])[0].T]
    candidates = [_inward(rotation @ root, walls) for rotation in rotations]
    return max(candidates, key=lambda vectors: min((vectors @ walls.T).min(), -1e-15))


def _inward(vectors: Array, walls: Array) -> Array:
    return vectors * np.where(vectors @ walls.sum(axis=0) < 0, -1.0, 1.0)[:, None]


def _carry(atoms: Atoms, ray: Array, walls: Array) -> Atoms:
    """Split the atom with the most room along the ray. The mean of its part stays, and so does the value."""
    needs = ((walls @ ray - _ROUNDING) / np.maximum(atoms.vectors @ walls.T, _ROUNDING**2)).max(axis=1)
    host = needs.argmin()
    tilt = np.clip(needs[host], 1.0, _FARTHEST)
    halves = np.array([[1.0, tilt], [tilt, -1.0]]) @ [atoms.vectors[host], [0.0, *ray[1:]]] / np.hypot(1.0, tilt)
    vectors = np.vstack([np.delete(atoms.vectors, host, axis=0), halves])
    parts = np.append(np.delete(atoms.parts, host), [atoms.parts[host]] * 2)
    return Atoms(vectors, parts, atoms.attained and bool(needs[host] < _FARTHEST))
