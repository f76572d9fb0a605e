"""The NumPy, SciPy and PyWavelets side of the benchmark. Each line of input calls one function."""
import json
import resource
import sys
import time

import numpy as np
import pywt
import scipy.fft
import scipy.optimize

state = {}


def milliseconds(call, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return 1000 * float(np.median(times))


def error(found, expected):
    return float(np.linalg.norm(found - expected) / np.linalg.norm(expected))


def build_encoding(fields_path, center, samples, dwell):
    fields = np.load(fields_path)
    fields = fields.reshape(len(fields), -1)
    matrix = np.empty((len(fields), samples, fields.shape[1]), complex)
    for rows, field in zip(matrix, fields):
        rows[:] = np.exp(np.outer(np.arange(samples) * dwell, -267e6j * (field - center))) * (field / center) ** 2
    matrix /= np.sqrt(len(fields) * samples)
    state["matrix"] = matrix.reshape(-1, fields.shape[1])


def time_encoding():
    matrix = state["matrix"]
    x = np.ones(matrix.shape[1], complex)
    return milliseconds(lambda: ((matrix @ x).conj() @ matrix).conj(), 5)


def encoding_error(x_path, y_path):
    return error(np.load(y_path).ravel(), state["matrix"] @ np.load(x_path).ravel())


def transform(name, x):
    return scipy.fft.fftn(x, norm="ortho") if name == "fourier" else pywt.wavedec2(x, "db4", "periodization", 4)


def time_transform(name, x_path):
    x = np.load(x_path)
    return milliseconds(lambda: transform(name, x), 20)


def transform_error(name, x_path, y_path):
    expected = transform(name, np.load(x_path))
    return error(np.load(y_path), expected if name == "fourier" else pywt.coeffs_to_array(expected)[0])


def time_radon(x_path, count):
    from skimage.transform import iradon, radon

    x, angles = np.load(x_path), np.arange(count) * 180 / count
    return milliseconds(lambda: iradon(radon(x, angles, circle=False), angles, len(x), None, circle=False), 1)


def tgv_iterates(b, tau, ratio):
    """Chambolle and Pock's method, whose dual step is `ratio` times its primal one. It yields a function that gives J."""

    def ahead(v, axis):
        return np.diff(v, axis=axis, append=v.take([-1], axis))

    def behind(v, axis):
        return np.diff(v, axis=axis, prepend=v.take([0], axis))

    def transposed(v, axis):
        """Of either difference, given the rows that it does not leave zero."""
        return -np.diff(v, axis=axis, prepend=0, append=0)

    def parts(x, w):
        first = np.stack([ahead(x, 0) - w[0], ahead(x, 1) - w[1]])
        first[0, -1] = first[1, :, -1] = 0
        return first, np.stack([behind(w[0], 0), behind(w[1], 1), (behind(w[0], 1) + behind(w[1], 0)) * 0.5**0.5])

    norms = lambda v: np.sqrt((v * v).sum(0))
    primal, dual = (12 * ratio) ** -0.5, (ratio / 12) ** 0.5
    x, w, p, q = b.copy(), np.zeros((2, *b.shape)), np.zeros((2, *b.shape)), np.zeros((3, *b.shape))
    x_ahead, w_ahead = x, w
    while True:
        for y, z, radius in zip((p, q), parts(x_ahead, w_ahead), (tau, 2 * tau)):
            y += dual * z
            y /= np.maximum(1, norms(y) / radius)
        x_next = (x + primal * (b - transposed(p[0, :-1], 0) - transposed(p[1, :, :-1], 1))) / (1 + primal)
        mixed = q[2] * 0.5**0.5
        pulls = transposed(q[0, 1:], 0) + transposed(mixed[:, 1:], 1), transposed(q[1, :, 1:], 1) + transposed(mixed[1:], 0)
        w_next = w + primal * (p - np.stack(pulls))
        x_ahead, w_ahead, x, w = 2 * x_next - x, 2 * w_next - w, x_next, w_next
        yield lambda: ((x - b) ** 2).sum() / 2 + tau * sum(k * norms(z).sum() for k, z in zip((1, 2), parts(x, w)))


def tgv_steps(b_path, tau, ratio, goal):
    return next(k for k, value in enumerate(tgv_iterates(np.load(b_path), tau, ratio), 1) if k % 10 == 0 and value() <= goal)


def time_tgv_step(b_path, tau):
    iterates = tgv_iterates(np.load(b_path), tau, 1)
    return milliseconds(lambda: next(iterates), 50)


def nnls(a_path, b_path):
    a, b = np.load(a_path), np.load(b_path)
    solve = lambda: scipy.optimize.nnls(a, b, maxiter=100 * a.shape[1])
    return {"milliseconds": milliseconds(solve, 20), "objective": solve()[1] ** 2 / 2}


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


for line in sys.stdin:
    name, *arguments = json.loads(line)
    print(json.dumps(globals()[name](*arguments)), flush=True)
