"""Writes a sample of each kind, cut at many places, and prints what independent readers make of each.

Usage: damage.py FOLDER SEED. The output maps each file's name to "whole", "cut" or "unnoticed".
"""
import gzip, io, json, os, random, subprocess, sys, tarfile, tempfile, zipfile
import warnings, logging
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pillow_heif, pydicom, pypdf
from PIL import Image, ImageSequence

warnings.simplefilter("ignore")
logging.disable()
pillow_heif.register_heif_opener()
FOLDER, SEED = sys.argv[1], int(sys.argv[2])
RNG = np.random.default_rng(SEED)
CUTS = {"quick": 40, "ffmpeg": 8}
NOISE = "-f lavfi -i anoisesrc=a=0.25:d=2:r=44100:seed=1"
FILM = f"-f lavfi -i testsrc=d=2:s=160x90:r=10 {NOISE} -pix_fmt yuv420p"


def written(write):
    out = io.BytesIO()
    write(out)
    return out.getvalue()


def photo():
    blocks = RNG.integers(10, 246, (8, 12, 3)).repeat(8, 0).repeat(8, 1)
    return Image.fromarray((blocks + RNG.integers(-9, 9, blocks.shape)).astype("u1"))


def picture(format, frames=1, mode="RGB", **options):
    if frames > 1:
        options.update(save_all=True, append_images=[photo() for _ in range(frames - 1)])
    return written(lambda out: photo().convert(mode).save(out, format, **options))


def read_picture(data):
    return [frame.convert("RGB").tobytes() for frame in ImageSequence.Iterator(Image.open(io.BytesIO(data)))]


def recording(name, options):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["ffmpeg", "-v", "error", *options.split(), f"{folder}/{name}"], check=True)
        return open(f"{folder}/{name}", "rb").read()


def read_recording(data):
    with tempfile.NamedTemporaryFile() as file:
        file.write(data)
        file.flush()
        command = ["ffmpeg", "-v", "quiet", "-i", file.name, "-c", "copy", "-f", "framecrc", "-"]
        lines = subprocess.run(command, check=True, capture_output=True).stdout.splitlines()
    return [line for line in lines if not line.startswith(b"#")]


def scan(syntax=None):
    data = pydicom.Dataset()
    data.SOPClassUID = pydicom.uid.MultiFrameGrayscaleWordSecondaryCaptureImageStorage
    data.SOPInstanceUID = "1.2.3"
    data.set_pixel_data(RNG.integers(0, 4096, (3, 32, 32)).astype("u2"), "MONOCHROME2", 12, generate_instance_uid=False)
    if syntax:
        data.compress(syntax, generate_instance_uid=False)
    return written(lambda out: data.save_as(out, enforce_file_format=True))


def members():
    return {f"{'long/' * 30 * (i % 2)}{i}.jpg": picture("JPEG") for i in range(4)}


def write_zip(out, method):
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, content in members().items():
            archive.writestr(zipfile.ZipInfo(name), content, method)


def write_tar(out, format):
    with tarfile.open(fileobj=out, mode="w", format=format) as archive:
        for name, content in members().items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))


def read_zip(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return [archive.read(name) for name in archive.namelist()]


def read_tar(data):
    archive = tarfile.open(fileobj=io.BytesIO(data))
    return [archive.extractfile(member).read() for member in archive]


def read_pdf(data):
    return [[image.data for image in page.images] for page in pypdf.PdfReader(io.BytesIO(data)).pages]


def samples():
    """Each name with its bytes and its reader."""
    pictures = {
        "a.jpg": picture("JPEG"), "progressive.jpg": picture("JPEG", progressive=True),
        "a.png": picture("PNG"), "animated.png": picture("PNG", 4),
        "a.gif": picture("GIF"), "animated.gif": picture("GIF", 4),
        "a.webp": picture("WEBP"), "animated.webp": picture("WEBP", 4),
        "a.avif": picture("AVIF"), "animated.avif": picture("AVIF", 3), "a.heic": picture("HEIF"),
        "a.bmp": picture("BMP"), "palette.bmp": picture("BMP", mode="P"),
        "a.tif": picture("TIFF"), "pages.tif": picture("TIFF", 3, compression="tiff_lzw"),
        "jpeg.tif": picture("TIFF", compression="jpeg"),
        "a.jp2": picture("JPEG2000"), "a.j2k": picture("JPEG2000", no_jp2=True),
        "a.ppm": picture("PPM"), "a.pgm": picture("PPM", mode="L"), "a.pbm": picture("PPM", mode="1"),
    }
    for name, data in pictures.items():
        yield name, data, read_picture
    recordings = {
        **{f"a.{end}": NOISE for end in "wav aiff au flac mp3 aac ogg opus m4a".split()},
        "bare.mp3": f"{NOISE} -write_xing 0",
        **{f"a.{end}": FILM for end in "mp4 mkv avi".split()},
        "streamed.mp4": f"{FILM} -movflags faststart", "a.webm": f"{FILM} -deadline realtime",
    }
    for name, options in recordings.items():
        yield name, recording(name, options), read_recording
    yield "a.pdf", picture("PDF", 3), read_pdf
    for name, syntax in {"a.dcm": None, "rle.dcm": pydicom.uid.RLELossless}.items():
        yield name, scan(syntax), lambda data: pydicom.dcmread(io.BytesIO(data)).pixel_array.tobytes()
    for name, method in {"stored.zip": zipfile.ZIP_STORED, "a.zip": zipfile.ZIP_DEFLATED}.items():
        yield name, written(lambda out: write_zip(out, method)), read_zip
    for name, format in {"pax.tar": tarfile.PAX_FORMAT, "gnu.tar": tarfile.GNU_FORMAT}.items():
        yield name, written(lambda out: write_tar(out, format)), read_tar
    yield "a.tar.gz", gzip.compress(written(lambda out: write_tar(out, tarfile.PAX_FORMAT))), read_tar
    yield "a.gz", gzip.compress(RNG.bytes(3000)) + gzip.compress(RNG.bytes(3000)), gzip.decompress
    yield "a.npy", written(lambda out: np.save(out, RNG.random((20, 30)))), lambda data: np.load(io.BytesIO(data)).tobytes()


def verdict(read, data, whole):
    try:
        return "unnoticed" if read(data) == whole else "cut"
    except Exception:
        return "cut"


def put(name, data):
    with open(os.path.join(FOLDER, name), "wb") as file:
        file.write(data)


verdicts = {}
for name, data, read in samples():
    whole = read(data)
    put(name, data)
    verdicts[name] = "whole"
    inner = random.Random(f"{SEED} {name}").sample(range(1, len(data)), CUTS["ffmpeg" if read is read_recording else "quick"])
    lengths = sorted({3, 20, *inner, len(data) - 13, len(data) - 1})
    with ThreadPoolExecutor(2) as pool:
        for length, found in zip(lengths, pool.map(lambda n: verdict(read, data[:n], whole), lengths)):
            put(f"cut{length}.{name}", data[:length])
            verdicts[f"cut{length}.{name}"] = found
json.dump(verdicts, sys.stdout)
