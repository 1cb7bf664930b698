"""Prints the pairs of pictures that a peer takes for copies, a JSON object a line."""
import contextlib
import json
import sys
from multiprocessing import Pool
from pathlib import Path

# Of 64 bits. A greater distance finds hardly more copies, and many more false ones.
MOST_BITS_APART = 10


def phash(path):
    import imagehash
    from PIL import Image

    return int(str(imagehash.phash(Image.open(path))), 16)


def imagehash_pairs(folder):
    paths = sorted(str(path) for path in Path(folder).rglob("*") if path.is_file())
    with Pool() as pool:
        hashes = pool.map(phash, paths)
    for i, mine in enumerate(hashes):
        for j in range(i):
            if (mine ^ hashes[j]).bit_count() <= MOST_BITS_APART:
                yield paths[i], paths[j]
                break


def cleanvision_pairs(folder):
    from cleanvision import Imagelab

    with contextlib.redirect_stdout(sys.stderr):
        lab = Imagelab(data_path=folder, verbose=False)
        lab.find_issues({"near_duplicates": {}}, verbose=False)
    for kind in "exact_duplicates", "near_duplicates":
        for first, *others in lab.info[kind]["sets"]:
            yield from ((other, first) for other in others)


if __name__ == "__main__":
    peer, folder = sys.argv[1:]
    for path, of in {"imagehash": imagehash_pairs, "CleanVision": cleanvision_pairs}[peer](folder):
        print(json.dumps({"path": path, "of": of}))
