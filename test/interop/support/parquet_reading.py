"""Parquet files as pyarrow, DuckDB, Daft and Spark write them, and each tool's reading of one."""

import decimal
import itertools
import json
import random

import daft
import pyarrow as pa
import pyarrow.parquet as pq
from peers import read_arrow, spark


def random_value(kind, rng, nullable=True):
    if nullable and rng.random() < 0.1:
        return None
    if pa.types.is_struct(kind):
        return {field.name: random_value(field.type, rng, field.nullable) for field in kind}
    if pa.types.is_map(kind):
        return [(f"k{i}", random_value(kind.item_type, rng)) for i in range(rng.randrange(3))]
    if pa.types.is_list(kind):
        is_long = not pa.types.is_nested(kind.value_type) and rng.random() < 0.4
        with_nulls = kind.value_field.nullable and rng.random() < 0.5
        return [random_value(kind.value_type, rng, with_nulls) for _ in range(rng.randrange(40 if is_long else 3))]
    if pa.types.is_integer(kind):
        least = -(2 ** (kind.bit_width - 1)) if pa.types.is_signed_integer(kind) else 0
        return least + rng.choice([2**kind.bit_width - 1, 0, rng.getrandbits(kind.bit_width)])
    if pa.types.is_floating(kind):
        return rng.randrange(-4000, 4000) / 8
    return rng.random() < 0.5 if kind == pa.bool_() else "é" * rng.randrange(4) + str(rng.randrange(9))


INTEGERS = [pa.int8(), pa.uint8(), pa.int16(), pa.uint16(), pa.int32(), pa.uint32(), pa.int64(), pa.uint64()]
SCALARS = [*INTEGERS, pa.float32(), pa.float64(), pa.bool_(), pa.string()]
POINT = pa.struct([("x", pa.int32()), pa.field("y", pa.string(), False), ("z", pa.list_(pa.float32()))])
NESTED = {
    "structs": pa.list_(POINT),
    "deep": pa.list_(pa.list_(pa.struct([("inner", POINT)]))),
    "map": pa.map_(pa.string(), pa.list_(POINT)),
    "required": pa.list_(pa.field("item", pa.int16(), False)),
}


def varied_table(seed, rows=120):
    rng = random.Random(seed)
    kinds = {**{str(kind): kind for kind in SCALARS}, **{f"{kind}s": pa.list_(kind) for kind in SCALARS}, **NESTED}
    return pa.table({name: pa.array([random_value(kind, rng) for _ in range(rows)], kind) for name, kind in kinds.items()})


def pyarrow_varied(folder, seed):
    """One file for each version of pages and each family of encodings."""
    table = varied_table(seed)
    pq.write_table(table, f"{folder}/leaves")
    leaves = pq.ParquetFile(f"{folder}/leaves").schema
    deltas = {"INT32": "DELTA_BINARY_PACKED", "INT64": "DELTA_BINARY_PACKED", "BYTE_ARRAY": "DELTA_BYTE_ARRAY", "BOOLEAN": "RLE"}
    splits = {**dict.fromkeys(["INT32", "INT64", "FLOAT", "DOUBLE"], "BYTE_STREAM_SPLIT"), "BYTE_ARRAY": "DELTA_LENGTH_BYTE_ARRAY"}
    families = [{"compression": "zstd", "dictionary_pagesize_limit": 200, "write_page_checksum": True}]
    for compression, by_type in [("none", {}), ("gzip", deltas), ("lz4", splits)]:
        encodings = {leaf.path: by_type.get(leaf.physical_type, "PLAIN") for leaf in leaves}
        families.append({"compression": compression, "use_dictionary": False, "column_encoding": encodings})
    paths = []
    for version, family in itertools.product(["1.0", "2.0"], families):
        paths.append(f"{folder}/{version}-{family['compression']}.parquet")
        pq.write_table(table, paths[-1], data_page_version=version, data_page_size=300, write_batch_size=16, row_group_size=70, **family)
    return paths


def duckdb_varied(folder, seed):
    import duckdb

    table = varied_table(seed)
    # The first value of a page is encoded apart from the others.
    for bits in [8, 16, 32, 64]:
        table = table.append_column(f"top{bits}", pa.array([2**bits - 1 - i for i in range(len(table))], f"uint{bits}"))
    paths = []
    for version, dictionary in itertools.product(["V1", "V2"], [0, 100000]):
        paths.append(f"{folder}/{version}-{dictionary}.parquet")
        duckdb.sql(f"COPY (FROM \"table\") TO '{paths[-1]}' (PARQUET_VERSION {version}, DICTIONARY_SIZE_LIMIT {dictionary})")
    return paths


def as_printed(value, kind):
    """As a line of JSON holds it."""
    if value is None:
        return None
    if pa.types.is_struct(kind):
        return {field.name: as_printed(value[field.name], field.type) for field in kind}
    if pa.types.is_map(kind):
        return {key: as_printed(item, kind.item_type) for key, item in value}
    if isinstance(value, list):
        return [as_printed(item, kind.value_type) for item in value]
    return int(value) if isinstance(value, decimal.Decimal) else value


def rows_unlike(reader, path, lines):
    """The first rows that the reader and these lines of JSON disagree on. Python keeps long integers exact."""
    table = daft.read_parquet(path).to_arrow() if reader == "daft" else read_arrow(reader, path)
    columns = [pa.chunked_array([getattr(chunk, "storage", chunk) for chunk in column.chunks]) for column in table.columns]
    table = pa.table(columns, table.column_names)
    theirs = [as_printed(row, pa.struct(table.schema)) for row in table.to_pylist()]
    pairs = itertools.zip_longest(theirs, map(json.loads, lines))
    return [repr(pair)[:2000] for pair in pairs if pair[0] != pair[1]][:2]


def pyarrow_encrypted(to, plaintext_footer):
    """The column `secret` needs a key, and `open` does not."""
    import base64

    import pyarrow.parquet.encryption as pe

    class Keys(pe.KmsClient):
        def wrap_key(self, key, name):
            return base64.b64encode(key)

    settings = pe.EncryptionConfiguration(footer_key="footer", column_keys={"column": ["secret"]}, plaintext_footer=plaintext_footer)
    properties = pe.CryptoFactory(lambda _: Keys()).file_encryption_properties(pe.KmsConnectionConfig(), settings)
    pq.write_table(pa.table({"open": [1, 2], "secret": ["a", "b"]}), to, encryption_properties=properties)


def daft_pictures(picture, to):
    """The picture in each mode: as it is, and as a column of 30 by 20 pixels."""
    from daft.functions import decode_image, resize

    columns = [decode_image(daft.col("file"), mode=None).alias("any")]
    for mode in ["L", "LA", "RGB", "RGBA"]:
        decoded = decode_image(daft.col("file"), mode=mode)
        columns += [decoded.alias(mode), resize(decoded, 30, 20).alias(f"fixed{mode}")]
    with open(picture, "rb") as file:
        daft.from_pydict({"file": [file.read()] * 2}).select(*columns).write_parquet(to)


EARLY_DAYS = ["-0044-03-15", "0001-01-01", "0200-02-28", "0300-03-01", "1000-02-28", "1000-03-01", "1500-03-01", "1582-10-04"]
LATER_DAYS = ["1582-10-15", "1700-07-01", "1883-11-18", "1893-04-01", "1899-12-31", "1900-01-01", "1969-12-31", "2024-02-29", "9999-12-30"]


def spark_times(to, mode, stored_as, zone, days=EARLY_DAYS + LATER_DAYS):
    session = spark().newSession()
    session.conf.set("spark.sql.session.timeZone", zone)
    session.conf.set("spark.sql.parquet.outputTimestampType", stored_as)
    for kind in ["datetime", "int96"]:
        session.conf.set(f"spark.sql.parquet.{kind}RebaseModeInWrite", mode)
    times = ", ".join(f"('{day}', '{day} {clock}')" for day in days for clock in ["00:00:00", "23:59:59.123456"])
    columns = "date(d) d, timestamp(t) t, cast(t as timestamp_ntz) ntz, array(struct(date(d) d, timestamp(t) t)) nested"
    session.sql(f"SELECT {columns} FROM VALUES {times} AS times(d, t)").coalesce(1).write.parquet(to)


def spark_numbers(path, options={}):
    """The days and microseconds of `spark_times`, as text."""
    frame = spark().read.options(**options).parquet(path)
    parts = ["unix_date(d)", "unix_micros(t)", "unix_date(nested[0].d)", "unix_micros(nested[0].t)"]
    return [[str(value) for value in row] for row in frame.selectExpr(*parts).collect()]


def without_spark_keys(source, to, int96):
    """The same numbers, in a file that does not say who wrote it."""
    table = pq.read_table(source, coerce_int96_timestamp_unit="us").replace_schema_metadata()
    pq.write_table(table, to, use_deprecated_int96_timestamps=int96, store_schema=False)
