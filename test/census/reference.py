"""Candidate minimizers of the census's small problems, by solvers that share nothing with the library.

Each line of the file that it is given holds, as JSON, where to write the answer and a problem.
"""
import json
import sys
from pathlib import Path

import cvxopt
import numpy as np
from scipy import linalg, optimize

LONG = np.longdouble
cvxopt.solvers.options.update(show_progress=False, maxiters=40, abstol=1e-12, reltol=1e-8, feastol=1e-10)


def vector(v):
    return np.array(v["re"]) + 1j * np.array(v["im"])


def matrix(m):
    result = np.zeros((len(m["rows"]), m["columns"]), complex)
    for row, entries in zip(result, m["rows"]):
        row[entries["at"]] = vector(entries)
    return result


class Term:
    """Σ w φ(‖(Fz − c)_group‖), with the rows of each group next to each other."""

    def __init__(self, term, basis, imaginary):
        n = len(basis)
        F = np.eye(n)
        if term.get("boundary"):
            F -= np.eye(n, k=1)
            F[-1, -1] = term["boundary"] == "dirichlet"
        prior = vector(term["prior"]) if "prior" in term else np.zeros(n, complex)
        groups = term.get("groups", [[k] for k in range(n)])
        weights = term["tau"] * np.array(term.get("weights", np.ones(len(groups))), float)
        groups = [g + [k + n for k in g] * imaginary for g, w in zip(groups, weights) if w > 0]
        rows = np.concatenate(groups)
        F, prior = np.kron(np.eye(2), F)[rows].astype(LONG), np.r_[prior.real, prior.imag]
        self.F, self.c = F @ np.r_[basis.real, basis.imag], F @ prior
        self.short = self.F.astype(float)
        self.sizes = np.array([len(g) for g in groups])
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.w, self.p, self.delta = weights[weights > 0], term["p"], term.get("delta")
        self.kinked = self.p == 1 and not self.delta

    def norms(self, u):
        return np.sqrt(np.add.reduceat(u * u, self.starts, axis=-1))

    def value(self, u, mu):
        """At μ = 0 the term itself. Otherwise a kink is rounded as by the barrier of its cone."""
        t, w = self.norms(u), self.w
        if self.delta:
            return (w * np.where(t <= self.delta, t * t / (2 * self.delta), t - self.delta / 2)).sum(-1)
        if self.kinked:
            s = np.sqrt(mu * mu + (w * t) ** 2)
            return (s - mu * np.log((1 + s / mu).astype(float)) if mu else s).sum(-1)
        s = t * t + (mu / w) ** (4 / 3) if self.p == 1.5 else t * t
        return (w / self.p * (np.sqrt(s * np.sqrt(s)) if self.p == 1.5 else s)).sum(-1)

    def curvatures(self, t, mu):
        """φ′/t and φ″."""
        w = self.w
        if self.delta:
            across = w / np.maximum(t, self.delta)
            return across, across * np.where(t <= self.delta, 1, np.minimum(1, mu * across / w**2))
        if self.kinked:
            s = np.sqrt(mu * mu + (w * t) ** 2)
            return w * w / (mu + s), w * w * mu / (s * (mu + s))
        if self.p == 2:
            return w, w
        s = t * t + (mu / w) ** (4 / 3)
        across = w / np.sqrt(np.sqrt(s))
        return across, across * (1 - t * t / (2 * s))

    def expand(self, z, mu):
        """The gradient, and a square root of the Hessian."""
        u = self.F @ z - self.c
        t = self.norms(u)
        across, along, t = (np.repeat(v, self.sizes) for v in (*self.curvatures(t, mu), t))
        unit = (u / np.where(t > 0, t, 1)).astype(float)[:, None]
        radial = unit * np.repeat(np.add.reduceat(unit * self.short, self.starts), self.sizes, axis=0)
        a, c = (np.sqrt(v.astype(float))[:, None] for v in (across, along))
        return (across * u) @ self.F, a * (self.short - radial) + c * radial


class Problem:
    """In real unknowns z, with x = basis·z."""

    def __init__(self, given):
        A, b = matrix(given["A"]), vector(given["b"])
        self.positive, self.exact, self.typical = given["nonNegative"], given.get("exact"), given["typical"]
        free = given["complex"] and not (given["real"] or self.positive)
        basis = np.eye(A.shape[1], dtype=complex)[:, np.array(given.get("support", [1] * A.shape[1])) > 0]
        self.basis = np.c_[basis, 1j * basis] if free else basis
        W = matrix(given["whitening"]).real if "whitening" in given else np.eye(len(b))
        W, A = W.astype(LONG), A @ self.basis
        parts = (np.real, np.imag) if given["complex"] else (np.real,)
        self.A, self.b = (np.concatenate([W @ part(v) for part in parts]) for v in (A, b))
        self.terms = [Term(term, self.basis, free) for term in given["terms"]]
        self.n = self.A.shape[1]

    def penalty(self, z):
        return sum(term.value(term.F @ z - term.c, 0) for term in self.terms)

    def value(self, z):
        return self.penalty(z) + (0 if self.exact else ((self.A @ z - self.b) ** 2).sum() / 2)

    def stacked(self):
        """The data and the quadratic terms as one least-squares system."""
        blocks = [] if self.exact else [(self.A, self.b)]
        for term in self.terms:
            if term.p == 2:
                root = np.sqrt(np.repeat(term.w, term.sizes))
                blocks.append((root[:, None] * term.F, root * term.c))
        blocks = blocks or [(np.zeros((1, self.n)), np.zeros(1))]
        return (np.concatenate(part).astype(float) for part in zip(*blocks))


def column_norms(M):
    norms = np.linalg.norm(M, axis=0)
    return np.where(norms > 0, norms, 1)


def newton(P):
    """Follows a barrier's path, with x, J and the gradient in extended precision. Also says if it reached the end."""
    short = P.A.astype(float)
    blocks = np.concatenate([M / (np.abs(M).max() or 1) for M in [short] + [term.short for term in P.terms]])
    unseen = linalg.null_space(blocks / column_norms(blocks), 1e-14).T * column_norms(blocks)
    z = np.full(P.n, P.typical if P.positive else 0, LONG)
    reach = np.full(P.n, P.typical, LONG)
    first = mu = P.value(z + P.typical * np.cos(np.arange(P.n))) + P.value(z)
    curved = P.positive or P.exact or any(term.p != 2 for term in P.terms)

    def descend(step, weight):
        """The best of many lengths along a step, or None if none is lower."""
        room = np.min(-z[step < 0] / step[step < 0], initial=np.inf) if P.positive else np.inf
        for powers in (np.arange(6), np.arange(6, 50, 2)):
            lengths = np.r_[0, min(1, 0.99 * room) * 0.5**powers][:, None]
            values = weight * ((P.A @ z - P.b + lengths * (P.A @ step)) ** 2).sum(1) / 2
            for term in P.terms:
                values += term.value(term.F @ z - term.c + lengths * (term.F @ step), mu)
            if P.positive:
                values += mu * (lengths * step / reach - np.log1p(lengths * step / z)).sum(1)
            if values.argmin():
                return z + lengths[values.argmin()] * step

    before, certified = None, False
    for _ in range(45):
        # Exact data is a data term whose weight grows without bound.
        weight = 1e3 * first * first / mu / ((P.b @ P.b) or 1) if P.exact else 1
        last = z
        if before is not None:
            moved = descend((z - before) / 30, weight)
            z = z if moved is None else moved
        before = last
        for _ in range(50):
            parts = [(weight * ((P.A @ z - P.b) @ P.A), float(weight) ** 0.5 * short)]
            parts += [term.expand(z, mu) for term in P.terms]
            if P.positive:
                parts.append((mu * (1 / reach - 1 / z), np.diag((mu**0.5 / z).astype(float))))
            gradient, root = sum(g for g, _ in parts), np.concatenate([r for _, r in parts])
            norms = column_norms(root)
            pinned = unseen[: 0 if P.positive else None] / norms
            pinned = pinned / np.linalg.norm(pinned, axis=1, keepdims=True)
            R = np.linalg.qr(np.concatenate([root / norms, pinned, 1e-15 * np.eye(P.n)]), "r")
            half = linalg.solve_triangular(R, (gradient / norms).astype(float), trans="T", check_finite=False)
            decrement = half @ half
            if curved and decrement < 0.1 * mu:
                break
            moved = descend(-linalg.solve_triangular(R, half, check_finite=False).astype(LONG) / norms, weight)
            if moved is None:
                break
            z = moved
        value = P.value(z)
        floor = 0 if P.exact else ((2e-16 * (abs(P.A) @ abs(z) + abs(P.b))) ** 2).sum()
        floor += P.penalty(z * (1 + 2e-16 * np.cos(np.arange(P.n)))) * (value < 1e-15 * first)
        gap = decrement + curved * mu * (P.n + 2 * sum(len(term.w) for term in P.terms))
        certified |= bool(gap <= 1e-5 * value + floor or value <= floor)
        if not curved or mu < 1e-12 * value or (value <= floor and (not P.exact or mu < 1e-12 * first)):
            break
        if P.exact and mu < 1e-20 * first:
            break
        mu, reach = mu / 30, np.maximum(reach, z)
    return z, certified


def least_squares(P):
    M, y = P.stacked()
    norms = column_norms(M)
    if P.positive:
        return optimize.nnls(M / norms, y, maxiter=100 * P.n)[0] / norms
    return linalg.lstsq(M / norms, y, cond=1e-14)[0] / norms


def cone_program(P):
    M, y = P.stacked()
    kinked = [term for term in P.terms if term.kinked]
    groups = [(term, slice(at, at + size)) for term in kinked for at, size in zip(term.starts, term.sizes)]
    total = P.n + len(groups)
    linear, cones = [np.c_[-np.eye(P.n * P.positive, total), np.zeros(P.n * P.positive)]], []
    for k, (term, rows) in enumerate(groups):
        bound = -np.eye(1, total + 1, P.n + k)
        entries = np.c_[term.short[rows], np.zeros((len(term.c[rows]), len(groups))), term.c[rows] / P.typical]
        if len(entries) == 1:
            linear += [bound + entries, bound - entries]
        else:
            cones.append(np.r_[bound, entries])
    G = np.concatenate(linear + cones).astype(float)
    unit = float(P.value(np.zeros(P.n))) or 1
    M = np.c_[M * P.typical, np.zeros((len(M), len(groups)))]
    slopes = np.concatenate([np.zeros(P.n)] + [term.w * P.typical for term in kinked])
    equations = []
    if P.exact:
        U, s, V = np.linalg.svd(P.A.astype(float), full_matrices=False)
        rank = (s > 1e-13 * s[0]).sum()
        equations = [np.c_[V[:rank], np.zeros((rank, len(groups)))], (P.b.astype(float) @ U / s)[:rank] / P.typical]
    dims = {"l": sum(map(len, linear)), "q": [len(cone) for cone in cones], "s": []}
    data = [cvxopt.matrix(v) for v in [M.T @ M / unit, (slopes - y @ M) / unit, G[:, :-1], G[:, -1], *equations]]
    return np.array(cvxopt.solvers.coneqp(*data[:4], dims, *data[4:])["x"])[: P.n, 0] * P.typical


def quasi_newton(P):
    unit = P.value(np.zeros(P.n)) or 1

    def evaluate(y):
        z = y * P.typical
        gradient = (P.A @ z - P.b) @ P.A + sum(term.expand(z, 1e-30 * unit)[0] for term in P.terms)
        return float(P.value(z) / unit), (gradient * P.typical / unit).astype(float)

    bounds = [(0 if P.positive else None, None)] * P.n
    options = {"ftol": 0, "gtol": 0, "maxfun": 150, "maxcor": 30}
    return optimize.minimize(evaluate, np.zeros(P.n), jac=True, bounds=bounds, options=options).x * P.typical


def candidates(given):
    P = Problem(given)
    z, certified = newton(P)
    found = [z]
    smooth = any(term.p != 2 and not term.kinked for term in P.terms)
    conic = P.exact or any(term.kinked for term in P.terms)
    try:
        if not (smooth and conic):
            found.append((quasi_newton if smooth else cone_program if conic else least_squares)(P))
    except (ValueError, ArithmeticError, RuntimeError):
        pass  # The peer gave up, and the census counts the optimum as unconfirmed.
    found = [P.basis @ (np.maximum(z, 0) if P.positive else z).astype(float) for z in found if np.isfinite(z).all()]
    return {"certified": certified, "points": [{"re": list(x.real), "im": list(x.imag)} for x in found]}


if __name__ == "__main__":
    np.seterr(all="ignore")
    for line in Path(sys.argv[1]).read_text().splitlines():
        target, problem = json.loads(line)
        Path(target).write_text(json.dumps(candidates(problem)))
