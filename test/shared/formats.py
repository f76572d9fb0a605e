"""Usage: formats.py DATA OUT. Writes test files to OUT, and prints as JSON what NumPy and SciPy read from them and from DATA."""
import hashlib
import json
import sys
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse

data, out = map(Path, sys.argv[1:])


def members(name, value):
    if scipy.sparse.issparse(value):
        value = value.toarray()
    flat = value.ravel(order="F")
    if value.dtype.names:
        for i, record in enumerate(flat, 1):
            for field in value.dtype.names:
                yield from members(f"{name}{f'({i})' if flat.size > 1 else ''}.{field}", record[field])
    elif value.dtype == object:
        for i, cell in enumerate(flat, 1):
            yield from members(f"{name}{{{i}}}", cell)
    elif value.dtype.kind in "biufc":
        # Adding 0 turns -0 into 0, whose sign SciPy's complex arithmetic does not keep.
        parts = np.nan_to_num(np.stack([value.real, value.imag]).astype("<f8"), nan=-1) + 0
        yield dict(name=name, shape=value.shape, digest=hashlib.sha256(parts.tobytes()).hexdigest())


def arrays(path):
    if path.suffix == ".npy":
        return list(members("", np.load(path)))
    return [m for name, value in scipy.io.loadmat(path).items() if name[0] != "_" for m in members(name, value)]


values = np.random.default_rng(0).uniform(0, 100, (2, 3, 4))
for code in np.typecodes["All"]:
    if (kind := np.dtype(code).kind) in "biufc":
        source = {"c": values - 1j * values[::-1], "b": values > 50, "u": values}.get(kind, values - 50)
        for i, (order, layout, version) in enumerate([("<", "C", 1), (">", "F", 2), ("<", "F", 3)]):
            with open(out / f"{ord(code)}-{i}.npy", "wb") as file:
                np.lib.format.write_array(file, source.astype(np.dtype(code).newbyteorder(order), order=layout), (version, 0))

paths = [p for folder in (data, out) for p in folder.rglob("*") if p.suffix in (".mat", ".npy") and "v7.3" not in p.parts]
print(json.dumps({str(path): arrays(path) for path in paths}))
