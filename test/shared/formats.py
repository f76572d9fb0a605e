"""Usage: formats.py DATA OUT. Writes test files to OUT, and prints as JSON what Python's libraries read from them and from DATA."""
import hashlib
import json
import subprocess
import sys
from pathlib import Path

import h5py
import nibabel
import numpy as np
import scipy.io
import scipy.sparse
from PIL import Image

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


def numbers(dataset):
    value = np.asarray(dataset[()])
    return value["real"] + 1j * value["imag"] if value.dtype.names else value


def matlab(name, node):
    kind = node.attrs.get("MATLAB_class")
    if "MATLAB_sparse" in node.attrs:
        starts = node["jc"][()]
        shape = (int(node.attrs["MATLAB_sparse"]), len(starts) - 1)
        yield name, scipy.sparse.csc_matrix((numbers(node["data"]), node["ir"][()], starts), shape) if "data" in node else np.zeros(shape)
    elif kind == b"struct":
        for field, member in node.items():
            if "MATLAB_class" in member.attrs:
                yield from matlab(f"{name}.{field}", member)
            else:
                for i, reference in enumerate(member[()].flat, 1):
                    yield from matlab(f"{name}({i}).{field}", node.file[reference])
    elif kind == b"cell":
        for i, reference in enumerate(node[()].flat, 1):
            yield from matlab(f"{name}{{{i}}}", node.file[reference])
    elif kind not in (b"char", None):
        yield name, np.zeros(node[()]) if "MATLAB_empty" in node.attrs else numbers(node).T


def hdf5(path):
    file, found = h5py.File(path), {}
    file.visititems(lambda name, node: found.update({name: node}) if isinstance(node, h5py.Dataset) else None)
    if "dataset/xml" in found:
        del found["dataset/xml"]
        readouts = found.pop("dataset/data")[()]
        lines = np.stack([r["data"].view("c8").reshape(r["head"]["active_channels"], -1) for r in readouts], -1)
        noise = readouts["head"]["flags"] & 2**18 > 0
        assert (np.diff(readouts["head"]["idx"]["kspace_encode_step_1"][~noise]) == 1).all()
        yield "kspace", lines[..., ~noise]
        if noise.any():
            yield "noise", lines[..., noise][..., 0]
    yield from ((name, numbers(node)) for name, node in found.items())


def kea(path):
    kind, *shape = np.fromfile(path, "<i4", 5, offset=12)
    axis = shape[0] if kind == 504 else 0
    values = np.fromfile(path, "<f4" if kind == 500 else "<c8", offset=32 + 4 * axis)
    yield "data", values.reshape(shape[: int(path.suffix[1])], order="F")
    if axis:
        yield "axis", np.fromfile(path, "<f4", axis, offset=32)


def mat(path):
    if h5py.is_hdf5(path):
        return [pair for name, node in h5py.File(path).items() for pair in matlab(name, node)]
    return [(name, value) for name, value in scipy.io.loadmat(path).items() if name[0] != "_"]


def cfl(path):
    shape = list(map(int, path.with_suffix(".hdr").read_text().splitlines()[1].split()))
    while shape[-1] == 1:
        shape.pop()
    return np.fromfile(path, "<c8").reshape(shape, order="F")


def picture(path):
    image = Image.open(path)
    return np.asarray(image.convert("RGB") if image.mode == "P" else image).astype(float)


def single(read):
    return lambda path: [("", read(path))]


readers = {
    (".npy",): single(np.load),
    (".npz",): lambda path: np.load(path).items(),
    (".mat",): mat,
    (".h5",): hdf5,
    (".1d", ".2d", ".3d"): kea,
    (".cfl",): single(cfl),
    (".mtx", ".mtx.gz"): single(lambda path: scipy.io.mmread(str(path))),
    (".nii", ".nii.gz"): single(lambda path: np.asanyarray(nibabel.load(path).dataobj)),
    (".csv",): single(lambda path: np.loadtxt(path, delimiter=",")),
    (".png",): single(picture),
}

rng = np.random.default_rng(0)
values = rng.uniform(0, 100, (2, 3, 4))
typed = {}
for code in np.typecodes["All"]:
    if (kind := np.dtype(code).kind) in "biufc":
        source = {"c": values - 1j * values[::-1], "b": values > 50, "u": values}.get(kind, values - 50)
        for i, (order, layout, version) in enumerate([("<", "C", 1), (">", "F", 2), ("<", "F", 3)]):
            array = typed[f"{ord(code)}-{i}"] = source.astype(np.dtype(code).newbyteorder(order), order=layout)
            with open(out / f"{ord(code)}-{i}.npy", "wb") as file:
                np.lib.format.write_array(file, array, (version, 0))
np.savez(out / "stored.npz", **typed, note="text", scalar=3)
np.savez_compressed(out / "deflated.npz", **typed, large=rng.normal(size=(70, 5, 90)).T)

plain = {name: a for name, a in typed.items() if a.dtype.char not in "gG"}
with h5py.File(out / "plain.h5", "w") as file:
    for name, array in plain.items():
        file.create_dataset(f"group/{name}", data=array, compression="gzip", shuffle=True)
    file["scalar"] = 2.5

for name, array in plain.items():
    if array.dtype.char not in "?e":
        kind = [nibabel.Nifti1Image, nibabel.Nifti1Image, nibabel.Nifti2Image][int(name[-1])]
        header = kind.header_class(endianness=">" if name[-1] == "1" else "<")
        header.set_data_dtype(array.dtype.name)
        header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"an extension"))
        kind(array, np.eye(4), header).to_filename(out / f"{name}.nii{'.gz' * (name[-1] == '0')}")
nibabel.Nifti1Image(values, np.eye(4), dtype="i2").to_filename(out / "scaled.nii")

square = rng.normal(size=(4, 4)) + 1j * rng.normal(size=(4, 4))
for name, matrix in dict(general=square[:3], symmetric=square + square.T, skew=square.real - square.real.T, hermitian=square + square.conj().T).items():
    scipy.io.mmwrite(out / f"{name}-array.mtx", matrix)
    scipy.io.mmwrite(out / f"{name}-coordinate.mtx", scipy.sparse.coo_matrix(matrix))

colors = Image.fromarray(rng.integers(0, 256, (5, 11, 4), "u1"))
for mode in ["1", "L", "LA", "RGB", "RGBA"]:
    colors.convert(mode).save(out / f"{mode}.png")
for bits in [1, 2, 4, 8]:
    colors.convert("RGB").quantize(min(2**bits, 50)).save(out / f"palette-{bits}.png", bits=bits)
Image.fromarray(rng.integers(0, 65536, (5, 11), "u2")).save(out / "deep.png")

for command in ["bart phantom -x 40 -k -s 3 coils", "ismrmrd_generate_cartesian_shepp_logan -m 32 -c 3 -C -o generated.h5"]:
    subprocess.run(command.split(), cwd=out, check=True, capture_output=True)

found = {}
for path in [*data.rglob("*"), *out.iterdir()]:
    for endings, read in readers.items():
        if path.name.endswith(endings):
            found[str(path)] = [m for name, value in read(path) for m in members(name, value)]
print(json.dumps(found))
