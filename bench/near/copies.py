"""Copies a folder of photographs, and adds an altered copy of 400 of them, named ALTERATION__NAME."""
import random
import shutil
import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageEnhance, ImageFont, ImageOps

COPIES = 400


def watermarked(image):
    font = ImageFont.load_default(max(8, image.height // 12))
    place = (image.width * 0.08, image.height * 0.8)
    ImageDraw.Draw(image, "RGBA").text(place, "stock photos", font=font, fill=(255, 255, 255, 200))
    return image


ALTERATIONS = {
    "recompressed": lambda image: image,
    "halved": lambda image: image.reduce(2),
    "squashed": lambda image: image.resize((224, 224)),
    "png": lambda image: image,
    "gray": ImageOps.grayscale,
    "brighter": lambda image: ImageEnhance.Brightness(image).enhance(1.3),
    "watermarked": watermarked,
    "mirrored": ImageOps.mirror,
    "turned": lambda image: image.rotate(90, expand=True),
    "cropped": lambda image: ImageOps.crop(image, (image.width // 20, image.height // 20)),
}

source, target = map(Path, sys.argv[1:])
photos = sorted(path for path in source.iterdir() if path.suffix.lower() in (".jpg", ".jpeg"))
for i, photo in enumerate(photos):
    shutil.copy(photo, target / f"{i}.jpg")
for place, i in enumerate(random.Random(7).sample(range(len(photos)), COPIES)):
    name = list(ALTERATIONS)[place % len(ALTERATIONS)]
    copy = ALTERATIONS[name](Image.open(photos[i]).convert("RGB"))
    extension = "png" if name == "png" else "jpg"
    copy.save(target / f"{name}__{i}.{extension}", quality=40 if name == "recompressed" else 90)
