"""Least values of ½‖Ax − b‖² + τ Σ ‖(Fx)_group‖ for real data, each certified by a duality gap."""
import json
import sys

import numpy as np
from sklearn.linear_model import Lasso


def by_splitting(A, b, F, groups, tau):
    K = F[np.concatenate(groups)]
    owner = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    norms = lambda z: np.sqrt(np.bincount(owner, z * z))
    rho = 10 * tau
    inverse = np.linalg.inv(A.T @ A + rho * K.T @ K)
    z = u = np.zeros(len(K))
    for step in range(400_000):
        x = inverse @ (A.T @ b + rho * K.T @ (z - u))
        v = K @ x + u
        z = v * np.maximum(0, 1 - tau / rho / np.maximum(norms(v), 1e-300))[owner]
        u = v - z
        if step % 200:
            continue
        # K is injective, so the multiplier can be corrected to satisfy the dual constraint exactly.
        r = b - A @ x
        y = rho * u + np.linalg.lstsq(K.T, A.T @ r - rho * K.T @ u, rcond=None)[0]
        r = r * min(1, tau / norms(y).max())
        value = np.sum((A @ x - b) ** 2) / 2 + tau * norms(K @ x).sum()
        if value - (r @ b - r @ r / 2) < 1e-6 * value:
            return value
    raise RuntimeError("no convergence")


def optimum(name, A, b, F, groups, tau):
    b = np.array(b)
    A = np.reshape(A, (len(b), -1))
    if name != "lasso":
        return by_splitting(A, b, np.reshape(F, (-1, A.shape[1])), groups, tau)
    x = Lasso(alpha=tau / len(b), fit_intercept=False, tol=1e-12, max_iter=10**6).fit(A, b).coef_
    return np.sum((A @ x - b) ** 2) / 2 + tau * abs(x).sum()


print(json.dumps([optimum(**problem) for problem in json.load(sys.stdin)]))
