"""Hansen's test problems by the midpoint rule, and the errors of the rules for tau by the SVD."""
import json
import sys

import numpy as np


def grid(low, high, n):
    return low + (np.arange(n) + 0.5) * (high - low) / n


def problem(name, n):
    t = grid(0, 1, n)
    s = t[:, None]
    if name == "shaw":
        t = grid(-np.pi / 2, np.pi / 2, n)
        s = t[:, None]
        kernel = ((np.cos(s) + np.cos(t)) * np.sinc(np.sin(s) + np.sin(t))) ** 2
        return kernel * np.pi / n, 2 * np.exp(-6 * (t - 0.8) ** 2) + np.exp(-2 * (t + 0.5) ** 2)
    if name == "baart":
        return np.exp(s * np.pi / 2 * np.cos(np.pi * t)) * np.pi / n, np.sin(np.pi * t)
    if name == "phillips":
        bump = lambda u: (1 + np.cos(np.pi * u / 3)) * (abs(u) < 3)
        return bump(12 * (s - t)) * 12 / n, bump(12 * t - 6)
    if name == "heat":
        lag, u = np.maximum(s - t + 0.5 / n, 1e-9), 20 * t
        x = np.select([u < 2, u < 3, u < 10], [0.1875 * u**2, 0.75 + (u - 2) * (3 - u), 0.75 * np.exp(6 - 2 * u)])
        return lag**-1.5 * np.exp(-0.25 / lag) / (2 * np.sqrt(np.pi) * n), x
    if name == "gravity":
        return 0.25 * (0.0625 + (s - t) ** 2) ** -1.5 / n, np.sin(np.pi * t) + 0.5 * np.sin(2 * np.pi * t)
    if name == "foxgood":
        return np.hypot(s, t) / n, t
    return np.minimum(s, t) * (np.maximum(s, t) - 1) / n, t


asked = json.load(sys.stdin)
n = asked["n"]
A, x = problem(asked["name"], n)
U, sigma, Vt = np.linalg.svd(A)
taus = sigma[0] ** 2 * np.logspace(2, -24, 1301)[:, None]
rest = taus / (sigma**2 + taus)
cases = []
for level in asked["levels"]:
    for seed in asked["seeds"]:
        noise = level * np.linalg.norm(A @ x) / np.sqrt(n)
        b = A @ x + noise * np.random.default_rng([seed, n, round(1 / level)]).standard_normal(n)
        beta = U.T @ b
        errors = np.linalg.norm(sigma * beta / (sigma**2 + taus) - Vt @ x, axis=1)
        residual, left = ((rest * beta) ** 2).sum(1), rest.sum(1)
        picks = {
            "gcv": np.argmin(residual / left**2),
            "sure": np.argmin(residual - 2 * noise**2 * left),
            "discrepancy": np.argmin(abs(residual - n * noise**2)),
        }
        by_rule = {rule: errors[k] for rule, k in picks.items()}
        cases.append({"b": b.tolist(), "noise": noise, "best": errors.min(), "errors": by_rule})
json.dump({"A": A.ravel().tolist(), "x": x.tolist(), "cases": cases}, sys.stdout)
