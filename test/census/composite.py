"""The optimum of each composite problem by CVXOPT's cone programs, and J at the given points. It shares nothing with the library.

Standard input holds, as JSON, a list of { problem, points }.
"""
import json
import sys

import cvxopt
import numpy as np

from reference import matrix, vector

cvxopt.solvers.options.update(show_progress=False, maxiters=80, abstol=1e-11, reltol=1e-7, feastol=1e-8)


class Program:
    """Affine expressions are arrays whose last axis holds a constant, then a coefficient for each variable."""

    def __init__(self, room):
        self.room, self.count = room + 1, 1
        self.cost, self.squares, self.linear, self.cones, self.blocks, self.equal = 0, [], [], [], [], []

    def variables(self, *shape, imaginary=False):
        size = int(np.prod(shape))
        result = np.eye(size, self.room, self.count).reshape(*shape, self.room)
        self.count += size
        assert self.count <= self.room
        return result + 1j * self.variables(*shape) if imaginary else result

    def constant(self, values):
        return np.multiply.outer(values, np.eye(1, self.room)[0])

    def reals(self, rows):
        rows = rows.reshape(-1, self.room)
        rows = np.r_[rows.real, rows.imag]
        return rows[np.abs(rows).sum(1) > 0]

    def norm(self, rows, weight):
        if len(self.reals(rows)):
            bound = self.variables(1)
            self.cones.append(np.r_[bound, self.reals(rows)])
            self.cost = self.cost + weight * bound[0]

    def nuclear(self, M, weight):
        """The least (tr P + tr Q)/2 for which [[P, M], [Mᴴ, Q]] is positive semidefinite."""
        imaginary = M.imag.any()

        def hermitian(size):
            H = np.zeros((size, size, self.room), complex)
            for i in range(size):
                for j in range(i + 1):
                    H[i, j] = self.variables(1, imaginary=imaginary and i != j)[0]
                    H[j, i] = H[i, j].conj()
            return H

        P, Q = hermitian(M.shape[0]), hermitian(M.shape[1])
        H = np.concatenate([np.concatenate([P, M], 1), np.concatenate([M.conj().swapaxes(0, 1), Q], 1)])
        wide = np.concatenate([np.concatenate([H.real, -H.imag], 1), np.concatenate([H.imag, H.real], 1)])
        self.blocks.append(wide if imaginary else H.real)
        self.cost = self.cost + weight * np.trace(H).real / 2

    def tgv(self, x, weight, ratio, imaginary):
        w = self.variables(2, *x.shape[:2], imaginary=imaginary)
        back = lambda v, axis: np.diff(v, axis=axis, prepend=v.take([0], axis))
        first = [np.diff(x, axis=a) - np.delete(w[a], -1, a) for a in (0, 1)]
        first = [np.concatenate([d, 0 * x.take([0], a)], a) for a, d in enumerate(first)]
        second = [back(w[0], 0), back(w[1], 1), (back(w[0], 1) + back(w[1], 0)) / np.sqrt(2)]
        for at in np.ndindex(x.shape[:2]):
            self.norm(np.array([part[at] for part in first]), weight)
            self.norm(np.array([part[at] for part in second]), weight * ratio)

    def solve(self, unit, counts=None):
        """The variables, and whether the solver proved them optimal."""
        cut = lambda rows: np.asarray(rows).reshape(-1, self.room)[:, : self.count].real
        rows = cut(np.concatenate([np.zeros((0, self.room)), *self.linear, *self.cones, *(B.reshape(-1, self.room) for B in self.blocks)]))
        dims = {"l": sum(map(len, self.linear)), "q": [len(c) for c in self.cones], "s": [len(B) for B in self.blocks]}
        S = cut(np.concatenate([np.zeros((1, self.room)), *self.squares]))
        # The ridge is far below the tolerance, and gives idle variables a value.
        H = S[:, 1:].T @ S[:, 1:] / unit + 1e-12 * np.eye(self.count - 1)
        q = (cut(self.cost + np.zeros(self.room))[0, 1:] + S[:, 0] @ S[:, 1:]) / unit
        E = cut(np.concatenate([np.zeros((0, self.room)), *self.equal]))
        G, h, A, b = (cvxopt.matrix(np.array(v, order="F")) for v in (-rows[:, 1:], rows[:, 0], E[:, 1:], -E[:, 0]))
        if counts is None:
            found = cvxopt.solvers.coneqp(cvxopt.matrix(H), cvxopt.matrix(q), G, h, dims, A, b)
        else:
            means, k, start = counts
            M = cut(means)

            def objective(v=None, z=None):
                if v is None:
                    return 0, cvxopt.matrix(np.r_[start, np.zeros(self.count - 1 - len(start))])
                v = np.array(v)[:, 0]
                m = M[:, 0] + M[:, 1:] @ v
                if (m <= 0).any():
                    return None
                value = v @ H @ v / 2 + q @ v + (m - k + k * np.log(k / m)).sum() / unit
                parts = cvxopt.matrix(value), cvxopt.matrix(H @ v + q + (1 - k / m) @ M[:, 1:] / unit).T
                return parts if z is None else (*parts, cvxopt.matrix(z[0] * (H + M[:, 1:].T * (k / m**2) @ M[:, 1:] / unit)))

            found = cvxopt.solvers.cp(objective, G, h, dims, A, b, kktsolver="ldl")
        return np.r_[1, np.array(found["x"])[:, 0], np.zeros(self.room - self.count)], found["status"] == "optimal"


def operator_of(term, n):
    F = np.eye(n)
    if term.get("boundary"):
        F -= np.eye(n, k=1)
        F[-1, -1] = term["boundary"] == "dirichlet"
    return F


def matrices_of(term, image):
    M = image if term["axis"] else image.swapaxes(0, 1)
    block = term.get("block", len(M))
    return [M[at : at + block] for at in range(0, len(M), block)]


def groups_of(term, z):
    groups = [z[g] for g in term.get("groups", [[k] for k in range(len(z))])]
    return [g.real for g in groups] + [g.imag for g in groups] if term.get("parts") else groups


class Composite:
    def __init__(self, given):
        self.given, self.loss, self.scale = given, given.get("loss", {"name": ""}), given["typical"]
        W = matrix(given["whitening"]).real if "whitening" in given else np.eye(len(given["b"]["re"]))
        self.A, self.b = W @ matrix(given["A"]), W @ vector(given["b"])
        self.n = self.A.shape[1]
        side = lambda key, open_end: np.array([open_end if v is None else v for v in np.broadcast_to(given.get(key), self.n)], float)
        self.lower, self.upper = side("lower", 0 if given.get("nonNegative") else -np.inf), side("upper", np.inf)

    def tgv(self, term, x):
        program, size = Program(7 * self.n), np.abs(x - x.mean()).max()
        if size < 1e-13 * self.scale:
            return 0
        program.tgv(program.constant((x - x.mean()).reshape(self.given["shape"]) / size), 1, term["ratio"], x.imag.any())
        at = program.solve(1)[0]
        weights = [program.cost @ cone[0] for cone in program.cones]
        return size * sum(w * np.linalg.norm(cone[1:] @ at) for w, cone in zip(weights, program.cones))

    def judge(self, x):
        """J, and the largest relative breach of a constraint."""
        r, name = self.A @ x - self.b, self.loss["name"]
        t, breach = np.abs(r), [((x.real < self.lower) | (x.real > self.upper)).any(), x.imag.any() and not self.given["free"]]
        if name == "poisson":
            m, k = (self.A @ x).real + self.loss["background"], self.b.real
            breach.append(-m.min() / (k.mean() or 1))
            value = (np.abs(m) - k).sum() + (k * np.log(k / np.maximum(m, 1e-300)))[k > 0].sum()
        elif name == "huber":
            delta = self.loss["delta"]
            value = np.where(t < delta, t * t / (2 * delta), t - delta / 2).sum()
        else:
            value = {"": t @ t / 2, "l1": t.sum(), "within": 0}[name]
            breach.append(name == "within" and np.linalg.norm(r) / self.loss["radius"] - 1)
        for term in self.given["terms"]:
            z, kind = operator_of(term, self.n) @ x, term.get("kind")
            if kind == "ball":
                breach.append(np.linalg.norm(z) / term["radius"] - 1)
            elif kind == "nuclear":
                value += term["tau"] * sum(np.linalg.norm(M, "nuc") for M in matrices_of(term, x.reshape(self.given["shape"])))
            elif kind == "tgv":
                value += term["tau"] * self.tgv(term, x)
            else:
                value += term["tau"] * sum(np.linalg.norm(g) ** term["p"] for g in groups_of(term, z)) / term["p"]
        return {"value": float(value), "breach": float(max(breach))}

    def minimize(self, unit):
        program, s, name = Program(20 * self.n + 3 * len(self.b) + 60), self.scale, self.loss["name"]
        x = program.variables(self.n, imaginary=self.given["free"])
        fixed = self.lower == self.upper
        program.equal.append((x.real - program.constant(np.where(fixed, self.lower, 0) / s))[fixed])
        for sign, bound in ((1, self.lower), (-1, self.upper)):
            held = np.isfinite(bound) & ~fixed
            program.linear.append(sign * (x.real[held] - program.constant(bound[held] / s)))
        r, counts = s * self.A @ x - program.constant(self.b), None
        size = np.abs(self.b).max() or 1
        if name == "poisson":
            means, k = (s * self.A @ x).real + program.constant(np.full(len(r), self.loss["background"])), self.b.real
            program.linear.append(means[(k == 0) & self.A.any(1)] / size)
            program.cost = means[k == 0].sum(0)
            counts = means[k > 0], k[k > 0], np.ones(self.n)
        elif name == "within":
            program.cones.append(np.r_[program.constant([self.loss["radius"]]), program.reals(r)] / size)
        elif name:
            # Huber's function is the least of |r − e| + |e|²/2δ.
            small = program.variables(len(r), imaginary=self.given["complex"]) if name == "huber" else 0
            if name == "huber":
                program.squares.append(program.reals(small) * size / np.sqrt(self.loss["delta"]))
            for row in r / size - small:
                program.norm(row, size)
        else:
            program.squares.append(program.reals(r))
        for term in self.given["terms"]:
            z, kind, image = operator_of(term, self.n) @ x, term.get("kind"), x.reshape(*self.given["shape"], -1)
            if kind == "ball":
                program.cones.append(np.r_[program.constant([term["radius"] / s]), program.reals(z)])
            elif kind == "nuclear":
                for M in matrices_of(term, image):
                    program.nuclear(M, term["tau"] * s)
            elif kind == "tgv":
                program.tgv(image, term["tau"] * s, term["ratio"], self.given["free"])
            elif term["p"] == 2:
                program.squares.append(program.reals(z) * s * np.sqrt(term["tau"]))
            else:
                for group in groups_of(term, z):
                    program.norm(group, term["tau"] * s)
        program.linear.append(program.constant([1.0]))
        at, proved = program.solve(unit, counts)
        found = s * (x @ at).astype(complex)
        return np.clip(found.real, self.lower, self.upper) + 1j * found.imag, proved


def answer(problem, points):
    P = Composite(problem)
    runs = [point and P.judge(vector(point)) for point in points]
    start = P.judge(np.clip(np.full(P.n, P.scale / 2), P.lower, P.upper) + 0j)["value"] or 1
    best = {"value": None, "certified": False}
    # The solver's tolerances are relative to a unit of J, which should be near the optimum.
    for unit in (min([start] + [run["value"] for run in runs if run and run["value"] > 1e-9 * start]), start):
        try:
            x, proved = P.minimize(unit)
        except (ValueError, ArithmeticError):
            continue
        found = P.judge(x)
        if found["breach"] < 1e-6 and (best["value"] is None or found["value"] < best["value"]):
            best = {"value": found["value"], "certified": proved}
        if best["certified"]:
            break
    return {**best, "start": start, "runs": runs}


if __name__ == "__main__":
    np.seterr(all="ignore")
    json.dump([answer(**case) for case in json.load(sys.stdin)], sys.stdout)
