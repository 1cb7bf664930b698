// Queries whose names and values are awkward for a glob, for SQL or for a programming language.
import { layOut } from "../../support/files.mjs";

const ODD = 'it\'s "$x" \\u0041 `é`';
const escaped = encodeURIComponent(ODD).replace("%C3%A9", "é");

export function awkwardQueries() {
  const root = `${layOut([
    `a [1] {b}/day=2024-01-02/n=1/a.b=${escaped}/one 100%.png`,
    "a [1] {b}/day=2024-01-03/n=20/a.b=plain/Two (2).JPG",
    {
      path: "a [1] {b}/day=2024-01-03/n=12345678901/a.b=__HIVE_DEFAULT_PARTITION__/three",
      time: "2021-06-01T12:00:00Z",
    },
    "other/x.png",
    "other/deep/y.txt",
    "times/at=2024-01-02 03%3A04%3A05/r=2.5/z",
    { path: "times/at=2024-01-03 00%3A00%3A00/r=1e3/y", time: "2021-06-01T12:00:00Z" },
  ])}`;
  const data = `${root}/a [1] {b}`;
  const inTokyo = ["--option", "spark.sql.session.timeZone=Asia/Tokyo"];
  return {
    root,
    literal: data,
    queries: [
      [data],
      [data, "--where", `\`a.b\`=${ODD}`, "--select", "path,`a.b`,_metadata.file_name"],
      [data, "--where", "day>2024-01-02", "--where", "n!=20", "--where", "n<=12345678901"],
      [data, "--where", '`a.b` in ["plain",null]', "--where", 'day in ["2024-01-03"]'],
      [data, "--search", "two (", "--extension", "jpg"],
      [data, "--search", "*100%.???"],
      [data, "--extension", "", "--where", "modificationTime>=2021-06-01 12:00:00"],
      [data, "--folder", `${data}/day=2024-01-03/n=20/a.b=plain`],
      [data, "--option", "modifiedAfter=2021-06-01T20:00:00", ...inTokyo],
      [
        `${root}/times`,
        "--option",
        "modifiedBefore=2021-06-01T20:00:00",
        "--where",
        "r<2.75",
        ...inTokyo,
      ],
      [`${root}/times`, "--where", "at=2024-01-03 00:00:00"],
      [`${root}/oth*`, `${root}/times`, "--recursive", "--glob", "{*.png,z}"],
      [`${root}/other`, "--format", "image", "--select", "image.origin,image.width"],
    ],
  };
}
