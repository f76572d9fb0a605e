"""Writes the large scans of the benchmark into the current folder: python3 large-scans.py ATLAS NAME..."""
import sys

import nibabel
import numpy as np
from scipy import fft, ndimage

atlas = np.asarray(nibabel.load(sys.argv[1]).dataobj, float).squeeze()
atlas /= atlas.max()
random = np.random.default_rng(15)


def write_cfl(stem, array):
    with open(f"{stem}.hdr", "w") as header:
        header.write("# Dimensions\n" + " ".join(map(str, array.shape)) + "\n")
    np.asarray(array, np.complex64).T.tofile(f"{stem}.cfl")


def grid(shape):
    return np.meshgrid(*[np.linspace(-1, 1, n, endpoint=False) for n in shape], indexing="ij", sparse=True)


def with_phase(image):
    u, v = grid(image.shape)[:2]
    return image * np.exp(1j * (0.8 * u - 0.5 * v + 0.6 * u * v))


def coil_maps(count, shape):
    """Coils on a ring, last in the array, with the norm 1 at each pixel."""
    u, v, w = [*grid(shape), 0][:3]
    turns = [(np.cos(2 * np.pi * k / count), np.sin(2 * np.pi * k / count), k) for k in range(count)]
    maps = np.stack(
        [np.exp(1.5 * (c * v + s * u) + 0.8 * (-1) ** k * w + 1j * (k + s * v - c * u + 0.5 * c * w)) for c, s, k in turns], -1
    )
    return maps / np.linalg.norm(maps, axis=-1, keepdims=True)


def noise(shape, deviation):
    return deviation / 2**0.5 * random.standard_normal((*shape, 2), np.float32).view(np.complex64)[..., 0]


def transform(x, axes):
    return fft.fftshift(fft.fftn(fft.ifftshift(x, axes), axes=axes, norm="ortho", workers=-1), axes)


def radial(n=192, spokes=96):
    truth, maps = with_phase(atlas[24:216, 24:216, 80]), coil_maps(8, (n, n))
    angles, radii = np.pi * np.arange(spokes) / spokes, (np.arange(2 * n) - n + 0.5) / 2
    path = np.stack([np.outer(radii, np.cos(angles)), np.outer(radii, np.sin(angles)), np.zeros((2 * n, spokes))])
    first, second = [np.exp(-2j * np.pi * np.outer(k, np.arange(n) - n // 2) / n) for k in path[:2]]
    data = np.stack([((first @ (truth * maps[..., k])) * second).sum(1) / n for k in range(8)], -1)
    write_cfl("radial", (data + noise(data.shape, 0.02)).reshape(1, 2 * n, spokes, 8))
    write_cfl("radial-path", path)
    write_cfl("radial-maps", maps[:, :, None])
    write_cfl("radial-truth", truth)


def volume(n, share):
    truth = with_phase(ndimage.zoom(atlas[20:220, 20:220], [n / 200, n / 200, n / 155], order=1))
    v, w = grid((n, n))
    density = (1 - np.hypot(v, w) / 1.5) ** 2
    center = np.maximum(abs(v), abs(w)) <= 24 / n
    mask = center | (random.random((n, n)) < density * (share - center.mean()) / (density * ~center).mean())
    data = transform(truth[..., None] * coil_maps(8, truth.shape), (0, 1, 2))
    write_cfl(f"volume{n}", (data + noise(data.shape, 0.01)) * mask[..., None])
    write_cfl(f"volume{n}-truth", truth)


def stack(name, slices):
    """[slices, coils, readout, phase], as in fastMRI."""
    maps = np.moveaxis(coil_maps(15, (640, 368)), -1, 0).astype(np.complex64)
    out = np.lib.format.open_memmap(f"{name}.npy", "w+", np.complex64, (slices, 15, 640, 368))
    for k in range(slices):
        image = np.pad(ndimage.zoom(atlas[:, :, 45 + 2 * k], 4 / 3, order=1), [(160, 160), (24, 24)])
        out[k] = transform(with_phase(image).astype(np.complex64) * maps, (1, 2)) + noise(maps.shape, 0.02)
    out.flush()


def big():
    write_cfl("big", noise((256, 256, 128, 8), 1))


SCANS = {
    "radial": radial,
    "volume80": lambda: volume(80, 1 / 3),
    "volume96": lambda: volume(96, 1 / 5),
    "stack3": lambda: stack("stack3", 3),
    "stack30": lambda: stack("stack30", 30),
    "stack35": lambda: stack("stack35", 35),
    "big": big,
}
for name in sys.argv[2:]:
    SCANS[name]()
