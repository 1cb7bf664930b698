"""What a user would write with Pillow, on every core: pillow.py JOB FOLDER. Each has the fastest form that we found."""

import io
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from multiprocessing import Pool
from pathlib import Path

from PIL import Image

THUMBNAIL_SIDE = 192


def loads_at_an_eighth(path):
    with Image.open(path) as image:
        image.draft("L", (max(1, image.width // 8), max(1, image.height // 8)))
        return image.load() is not None


def check(paths):
    with Pool() as pool:
        return sum(pool.map(loads_at_an_eighth, paths))


def phash(path):
    import imagehash

    with Image.open(path) as image:
        return str(imagehash.phash(image))


def near(paths):
    """The hashes alone, with no search among them."""
    with Pool() as pool:
        return len(pool.map(phash, paths))


def pixel_bytes(path):
    with Image.open(path) as image:
        if image.mode == "L":
            return len(image.tobytes())
        return len((image if image.mode == "RGB" else image.convert("RGB")).tobytes("raw", "BGR"))


def decode(paths):
    """In threads, so that the pixels are in the process that wants them."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return sum(pool.map(pixel_bytes, paths))


def thumbnail(path):
    with Image.open(path) as image:
        image.thumbnail((THUMBNAIL_SIDE, THUMBNAIL_SIDE))
        encoded = io.BytesIO()
        image.save(encoded, "JPEG", quality=85)
        return encoded.getvalue()


def thumbnails(paths):
    with Pool() as pool:
        return len(pool.map(thumbnail, paths, chunksize=1))


if __name__ == "__main__":
    job, folder = sys.argv[1:]
    print(globals()[job]([str(path) for path in Path(folder).rglob("*") if path.is_file()]))
