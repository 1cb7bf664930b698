// The statements that make each kind of Delta table. `@` stands for the table.
const create = (properties, select, clause = "") =>
  `create table @ using delta ${clause} tblproperties(${properties}) as ${select}`;

const mapped = (mode) => ({
  statements: [
    create(
      `'delta.columnMapping.mode'='${mode}'`,
      `select id, id * 2 b, id % 2 \`the part\`, named_struct('x', id, 'y', 'y') s,
        array(named_struct('x', id)) l, map('k', named_struct('x', id)) m from range(0, 4, 1, 1)`,
      "partitioned by (`the part`)",
    ),
    "alter table @ rename column `the part` to `a.part`",
    "alter table @ rename column l.element.x to z",
    "alter table @ drop columns (b, s.x)",
    "alter table @ add columns (b long, s.x long)",
  ],
});

const WIDENINGS = [
  ["-5y", "short"],
  ["-5s", "int"],
  ["-5", "long"],
  ["0.1f", "double"],
  ["-5y", "double"],
  ["2147483647", "double"],
  ["date'1969-12-31'", "timestamp_ntz"],
  ["-1.25", "decimal(30,10)"],
  ["-5s", "decimal(12,2)"],
  ["9223372036854775807", "decimal(23,3)"],
  ["array(1, 2)", "array<decimal(11,1)>"],
  ["map(1, 0.5f)", "map<double,double>"],
  ["named_struct('d', array(date'2024-02-29'))", "struct<d:array<timestamp_ntz>>"],
];
const narrow = WIDENINGS.map(([value], i) => `${value} c${i}`);
const wide = WIDENINGS.map(([, type], i) => `c${i} ${type}`);

const JSON_TEXTS = [
  '{"b":1,"a":"é\\\\n","c":{"d":[1,2.50,null,{"e":1e30}]}}',
  `{"b":"${"long ".repeat(20)}","a":null,"extra":true}`,
  '{"b":-9007199254740993,"c":{"d":[]}}',
  "[12345678901234567890.123,300,70000]",
  "null",
];
const SCALARS = [
  "date'2024-02-29'",
  "timestamp'2024-02-29 01:02:03.45'",
  "timestamp_ntz'1969-12-31 23:59:59'",
  "x'00ff'",
  "0.1f",
  "double('nan')",
  "100.00",
  "null",
];
const variants = [
  ...JSON_TEXTS.map((text) => `parse_json('${text}')`),
  ...SCALARS.map((value) => `cast(${value} as variant)`),
];
const withVariants = `select v, named_struct('inner', v) s, array(v) l from (select explode(array(${variants})) v)`;

export const DELTA_TABLES = {
  // Few, scattered and adjoining rows are each stored in another way.
  "deletion vectors": {
    settings: { "parquet.block.size": "100000" },
    statements: [
      create(
        "delta.enableDeletionVectors=true, delta.checkpointInterval=2",
        "select id from range(0, 140000, 1, 1)",
      ),
      "delete from @ where id between 65536 and 131071 and id % 7 > 0 or id = 131075",
      "delete from @ where id between 3 and 65000",
      "update @ set id = -1 where id = 139999",
    ],
  },
  "column mapping by name": mapped("name"),
  "column mapping by id": mapped("id"),
  "type widening": {
    statements: [
      create(
        "delta.enableTypeWidening=true, 'delta.feature.timestampNtz'='supported'",
        `select ${narrow}`,
      ),
      `alter table @ replace columns (${wide})`,
    ],
  },
  variants: {
    statements: [create("'delta.enableVariantShredding'='false'", withVariants)],
  },
  "shredded variants": {
    settings: {
      "spark.sql.variant.writeShredding.enabled": "true",
      "spark.sql.variant.forceShreddingSchemaForTest":
        "a string, b long, c struct<d:array<decimal(9,2)>>",
    },
    statements: [create("'delta.enableVariantShredding'='true'", withVariants)],
  },
  "binary partitions": {
    statements: [
      create(
        "delta.appendOnly=false",
        "select * from values (1, x'0102'), (2, cast('é=' as binary)), (3, null) t(id, k)",
        "partitioned by (k)",
      ),
    ],
  },
};

/** Three commits, with a checkpoint in sidecars at the last. From version 1 on, they hold their own times. */
export const TIMED = [
  create("delta.checkpointPolicy='v2', delta.checkpointInterval=2", "select 0 id"),
  "alter table @ set tblproperties(delta.enableInCommitTimestamps=true)",
  "insert into @ values (2)",
];
