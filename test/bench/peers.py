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


def nnls(a_path, b_path):
    a, b = np.load(a_path), np.load(b_path)
    solve = lambda: scipy.optimize.nnls(a, b, maxiter=100 * a.shape[1])
    return {"milliseconds": milliseconds(solve, 20), "objective": solve()[1] ** 2 / 2}


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


for line in sys.stdin:
    name, *arguments = json.loads(line)
    print(json.dumps(globals()[name](*arguments)), flush=True)
