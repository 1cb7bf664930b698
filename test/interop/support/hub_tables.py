"""Builds folders as the Hub, img2dataset and LeRobot have them, and loads them with `datasets`."""

import io
import json
import os
import shutil
import tempfile

PETS = ["cat", "dog's $ {x} \\ ${y}", "fox"]
THINGS = ["ball", "bone"]


def picture(shade, format="PNG"):
    from PIL import Image

    file = io.BytesIO()
    Image.new("RGB", (8, 8), (shade, 0, 0)).save(file, format)
    return file.getvalue()


def pets(ids, names=PETS, things=THINGS, by_path=None):
    """Row 1 has no picture, row 2 one that is held by its path, and row 3 no class."""
    import datasets as ds

    features = ds.Features(
        {
            "id": ds.Value("int64"),
            "image": ds.Image(),
            "label": ds.ClassLabel(names=names),
            "tags": ds.List(ds.ClassLabel(names=things)),
            "objects": {"kind": ds.List(ds.ClassLabel(names=things)), "box": ds.List(ds.List(ds.Value("float32"), length=4))},
        }
    )
    special = {1: None, 2: {"bytes": None, "path": by_path}}
    rows = [
        {
            "id": i,
            "image": special.get(i, {"bytes": picture(i), "path": f"{i}.png"}),
            "label": -1 if i == 3 else i % len(names),
            "tags": [i % len(things), 0],
            "objects": {"kind": [i % len(things)], "box": [[0, 1, 2, i]]},
        }
        for i in ids
    ]
    return ds.Dataset.from_list(rows, features=features)


def write_shard(dataset, path):
    import pyarrow.parquet

    os.makedirs(os.path.dirname(path), exist_ok=True)
    pyarrow.parquet.write_table(dataset.data.table, path)


def push(root, config, splits, folder):
    """Writes the shards and the card with the classes that `push_to_hub` uses."""
    import datasets as ds
    from datasets.info import DatasetInfosDict
    from datasets.utils.metadata import MetadataConfigs
    from huggingface_hub import DatasetCard

    info = ds.DatasetInfo(config_name=config, splits=ds.SplitDict(), download_size=1, dataset_size=1)
    for split, shards in splits.items():
        for i, shard in enumerate(shards):
            write_shard(shard, f"{root}/{folder}/{split}-{i:05}-of-{len(shards):05}.parquet")
        info.features = shards[0].features
        info.splits.add(ds.SplitInfo(split, num_bytes=1, num_examples=sum(map(len, shards))))
    path = f"{root}/README.md"
    card = DatasetCard.load(path) if os.path.exists(path) else DatasetCard("---\nlicense: mit\n---\n# Pets\n")
    DatasetInfosDict({config: info}).to_dataset_card_data(card.data)
    files = [{"split": split, "path": f"{folder}/{split}-*"} for split in splits]
    MetadataConfigs({config: {"data_files": files}}).to_dataset_card_data(card.data)
    card.save(path)
    with open(f"{root}/.gitattributes", "w") as file:
        file.write("*.parquet filter=lfs diff=lfs merge=lfs -text\n")


def write_cache(source, root):
    for folder, _, names in os.walk(source):
        for name in names:
            below = os.path.relpath(f"{folder}/{name}", source)
            blob, link = f"{root}/blobs/{below.encode().hex()[-60:]}", f"{root}/snapshots/abc123/{below}"
            for path in blob, link:
                os.makedirs(os.path.dirname(path), exist_ok=True)
            shutil.copy(f"{folder}/{name}", blob)
            os.symlink(os.path.relpath(blob, os.path.dirname(link)), link)
    os.makedirs(f"{root}/refs")
    with open(f"{root}/refs/main", "w") as file:
        file.write("abc123")


def write_img2dataset(root):
    import tarfile

    import pyarrow as pa
    import pyarrow.parquet as pq

    keys = ["000000000", "000000001", "000000002"]
    facts = {"caption": ["a", "b", "c"], "key": keys, "status": ["success", "success", "failed_to_download"]}
    for output in "parquet", "files", "webdataset":
        folder = f"{root}/img2dataset-{output}"
        os.makedirs(folder)
        with open(f"{folder}/00000_stats.json", "w") as file:
            json.dump({"count": 3, "successes": 2}, file)
        pictures = {"jpg": [picture(1, "JPEG"), picture(200, "JPEG"), None]} if output == "parquet" else {}
        pq.write_table(pa.table(facts | pictures), f"{folder}/00000.parquet")
        if pictures:
            continue
        os.makedirs(f"{folder}/00000")
        for key, caption in zip(keys, "ab"):
            members = {"jpg": picture(1, "JPEG"), "txt": caption.encode(), "json": json.dumps({"key": key}).encode()}
            for extension, content in members.items():
                with open(f"{folder}/00000/{key}.{extension}", "wb") as file:
                    file.write(content)
        if output == "webdataset":
            with tarfile.open(f"{folder}/00000.tar", "w") as archive:
                for name in sorted(os.listdir(f"{folder}/00000")):
                    archive.add(f"{folder}/00000/{name}", name)
            shutil.rmtree(f"{folder}/00000")


def write_lerobot(root):
    import datasets as ds

    features = ds.Features(
        {"id": ds.Value("int64"), "observation.images.top": ds.Image(), "observation.state": ds.List(ds.Value("float32"), length=2)}
    )
    for episode in 0, 1:
        row = {"id": episode, "observation.images.top": {"bytes": picture(episode), "path": "f.png"}, "observation.state": [1, 2]}
        write_shard(ds.Dataset.from_list([row], features=features), f"{root}/data/chunk-000/file-{episode:03}.parquet")
    write_shard(ds.Dataset.from_dict({"task": ["pick"]}), f"{root}/meta/tasks.parquet")
    os.makedirs(f"{root}/videos/chunk-000")
    for name, text in {
        "meta/info.json": '{"codebase_version": "v3.0", "splits": {"train": "0:2"}}',
        "videos/chunk-000/file-000.mp4": "a film",
        "README.md": "---\nconfigs:\n- config_name: default\n  data_files: data/*/*.parquet\n---\n",
    }.items():
        with open(f"{root}/{name}", "w") as file:
            file.write(text)


def hub_build(root):
    import datasets as ds
    import pyarrow.parquet as pq

    by_path = f"{root}/outside.png"
    with open(by_path, "wb") as file:
        file.write(picture(99))
    splits = {"train": [pets([0, 1]), pets([2, 4], by_path=by_path)], "test": [pets([3])], "test_hard": [pets([5])]}
    push(f"{root}/pushed", "default", splits, "data")
    write_cache(f"{root}/pushed", f"{root}/cache")

    shutil.copytree(f"{root}/pushed", f"{root}/card-only")
    for name in os.listdir(f"{root}/card-only/data"):
        path = f"{root}/card-only/data/{name}"
        pq.write_table(pq.read_table(path).replace_schema_metadata(), path, store_schema=False)

    for split, ids in ("train", [0, 4]), ("validation", [5]):
        write_shard(pets(ids), f"{root}/folders/{split}/0000.parquet")
    push(f"{root}/configs", "photos", {"train": [pets([0])], "test": [pets([4])]}, "photos")
    push(f"{root}/configs", "sketches", {"train": [pets([5])]}, "sketches")
    push(f"{root}/configs", "words", {"train": [ds.Dataset.from_dict({"id": [7], "text": ["a"]})]}, "words")

    other = pets([6, 7, 8], ["owl", "fox", "cat"], ["stick", "bone", "ball"])
    write_shard(other, f"{root}/other/train-00000-of-00001.parquet")
    write_shard(other, f"{root}/mixed/train-00000-of-00002.parquet")
    write_shard(pets([0, 4, 5]), f"{root}/mixed/train-00001-of-00002.parquet")
    write_shard(pets([0, 4, 5]), f"{root}/usual/train-00000-of-00001.parquet")
    write_img2dataset(root)
    write_lerobot(f"{root}/lerobot")


def named(value, feature):
    import datasets as ds

    if value is None:
        return None
    if isinstance(feature, ds.ClassLabel):
        return feature.int2str(value) if value >= 0 else None
    if isinstance(feature, dict):
        return {name: named(value[name], member) for name, member in feature.items()}
    return [named(item, feature.feature) for item in value] if hasattr(feature, "feature") else value


def hub_load(path, config=None):
    """Each column's feature, and the rows with their split and class names. Every picture is decoded on the way."""
    import datasets as ds

    with tempfile.TemporaryDirectory() as cache:
        splits = ds.load_dataset("parquet", data_files=path, cache_dir=cache) if path.endswith(".parquet") else ds.load_dataset(path, config, cache_dir=cache)
        rows = []
        for name, split in splits.items():
            list(split)
            rows += [named(row, split.features) | {"split": name} for row in split.data.to_pylist()]
        return {"features": {name: repr(feature) for name, feature in split.features.items()}, "rows": rows}
