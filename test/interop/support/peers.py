"""Spark and the other readers and writers. Each line of input calls one function; each line of output is its result."""

import base64
import datetime
import functools
import glob
import importlib
import json
import os
import re
import sys
import traceback


@functools.cache
def spark():
    from pyspark.sql import SparkSession

    settings = {**json.loads(os.environ["SPARK_SETTINGS"]), "spark.sql.codegen.wholeStage": "false"}
    session = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
    session.sparkContext.setLogLevel("OFF")
    return session


def printed(frame):
    return {"schema": frame._jdf.schema().treeString(), "rows": sorted(frame._jdf.toJSON().collect())}


def spark_read(paths, format="binaryFile", options={}):
    try:
        return printed(spark().read.format(format).options(**options).load(paths))
    except Exception as error:
        return {"error": re.search(r"\[([A-Z][A-Z_]+)", str(error)).group(1)}


def spark_run(code):
    names = {"spark": spark().newSession()}
    exec(code, names)
    return printed(names["df"])["rows"]


def spark_annotation(path, format):
    return spark().read.format(format).load(path).schema["content"].metadata


def spark_sql(statement):
    return [row.asDict() for row in spark().sql(statement).collect()]


def spark_write(source, to, format="parquet", partition_by=[], mode="error", options={}, reading="binaryFile"):
    spark().read.format(reading).load(source).write.format(format).mode(mode).partitionBy(partition_by).options(**options).save(to)


def parts(path):
    return sorted(glob.glob(f"{glob.escape(path)}/**/*.parquet", recursive=True)) or [path]


def read_arrow(reader, path):
    if reader == "pyarrow":
        import pyarrow.parquet

        return pyarrow.parquet.read_table(path)
    if reader == "duckdb":
        import duckdb

        connection = duckdb.connect(config={"autoinstall_known_extensions": False})
        return connection.read_parquet(parts(path), hive_partitioning=True).to_arrow_table()
    import deltalake

    return deltalake.DeltaTable(path).to_pyarrow_table()


def table_read(reader, path):
    table = read_arrow(reader, path)
    return {"types": {field.name: str(field.type) for field in table.schema}, "rows": table.to_pylist()}


def table_write(writer, source, to, options={}):
    import pyarrow.parquet

    table = pyarrow.parquet.read_table(source)
    if writer == "delta-rs":
        import deltalake

        deltalake.write_deltalake(to, table, **options)
    elif writer == "duckdb":
        import duckdb

        duckdb.from_arrow(table).write_parquet(to, **options)
    elif "partition_cols" in options:
        pyarrow.parquet.write_to_dataset(table, to, **options)
    else:
        pyarrow.parquet.write_table(table, to, **options)


def delta_checkpoint(path):
    """Leaves a checkpoint with no commit before it."""
    import deltalake

    table = deltalake.DeltaTable(path)
    table.create_checkpoint()
    for version in range(table.version()):
        os.remove(f"{path}/_delta_log/{version:020}.json")


def datasets_read(path, cache):
    import datasets

    dataset = datasets.load_dataset(path, split="train", cache_dir=cache)
    features = {name: type(feature).__name__ for name, feature in dataset.features.items()}
    if "audio" in features:
        dataset = dataset.with_format("arrow")
        return {"features": features, "rows": dataset[:].to_pylist()}
    label = dataset.features.get("label")
    pictures = [name for name, kind in features.items() if kind == "Image"]
    rows = [{**row, **{name: [*row[name].size, *row[name].convert("RGB").getpixel((0, 0))] for name in pictures}} for row in dataset]
    return {"features": features, "classes": getattr(label, "names", None), "rows": rows}


def datasets_splits(path, cache, builder=None):
    """Each split's class names, and each row's file name, bytes and label. `builder` reads a folder of files."""
    import datasets

    # Unless it streams, audiofolder needs PyTorch.
    source = {"path": builder, "data_dir": path, "streaming": True} if builder else {"path": path}
    answer = {}
    for name, split in datasets.load_dataset(**source, cache_dir=cache).items():
        media = next(name for name in ["audio", "video", "pdf", "image"] if name in split.features)
        rows = []
        for row in (row for batch in split.with_format("arrow").iter(100) for row in batch.to_pylist()):
            file = row[media]
            content = file["bytes"] or open(file["path"], "rb").read()
            rows.append([os.path.basename(file["path"]), content, row.get("label")])
        classes = getattr(split.features.get("label"), "names", None)
        answer[name] = {"media": type(split.features[media]).__name__, "classes": classes, "rows": sorted(rows)}
    return answer


def datasets_decoded(path, cache):
    """How many pictures it has decoded at the end."""
    import datasets

    splits = datasets.load_dataset(path, cache_dir=cache).values()
    return sum(1 for split in splits for row in split if row["image"].tobytes())


def datasets_extensions():
    """What each builder of folders takes."""
    from datasets.packaged_modules import audiofolder, imagefolder, pdffolder, videofolder

    builders = [imagefolder.ImageFolder, audiofolder.AudioFolder, videofolder.VideoFolder, pdffolder.PdfFolder]
    return {builder.BASE_FEATURE.__name__: [name[1:] for name in builder.EXTENSIONS] for builder in builders}


def datasets_write(file, to, classes):
    """One row, with a picture that has no name, a mask, and the last of the classes."""
    import datasets

    picture = {"bytes": open(file, "rb").read(), "path": None}
    features = datasets.Features({"image": datasets.Image(), "mask": datasets.Image(), "label": datasets.ClassLabel(names=classes)})
    datasets.Dataset.from_dict({"image": [picture], "mask": [picture], "label": [len(classes) - 1]}, features).to_parquet(to)


def duckdb_write(select, to):
    import duckdb

    duckdb.sql(select).write_parquet(to)


def as_json(value):
    """As Spark's toJSON spells them."""
    if isinstance(value, (bytes, bytearray)):
        return base64.b64encode(value).decode()
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=None).isoformat(timespec="milliseconds") + "Z"
    return str(value)


def main():
    # Whatever else is printed, by Python or by Java, must not pass for an answer.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    functions = dict(globals())
    # The modules import this one, and must share its Spark.
    sys.modules["peers"] = sys.modules[__name__]
    for module in sys.argv[1:]:
        functions.update(vars(importlib.import_module(module)))
    for line in sys.stdin:
        name, arguments = json.loads(line)
        try:
            answer = {"result": functions[name](**arguments)}
        except Exception:
            answer = {"failure": traceback.format_exc()[:4000]}
        print(json.dumps(answer, default=as_json), file=answers, flush=True)


main()
