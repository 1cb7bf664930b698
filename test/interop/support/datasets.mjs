// Labelled datasets, the usual shapes and then the awkward ones, each with the flags that read it.
import { field } from "../../../src/core/table/types";
import { folderOf } from "../../support/datasets.mjs";
import { writeParquet } from "../../support/parquet.mjs";

const jsonl = (...objects) => objects.map((each) => `${JSON.stringify(each)}\n`).join("");
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const latin1 = (text) => Buffer.from(text, "latin1");
const NFD = "café".normalize("NFD");
/** What would end a text, or run, in some language or in SQL. */
const NASTY = "a\"b\\u0022 $x `c` 'd";

/**
 * `@` in a flag is the folder. `columns` are the added ones, and `count` the rows.
 * Python runs them all. `alsoOn` names the slower peers that do, enough to cover each part of a plan.
 */
const DATASETS = {
  classes: {
    files: [
      "{train,val}/{bird,fish}/{0,1}.jpg",
      "test/{0,1}.jpg",
      "README.md",
      "train/bird/Thumbs.db",
    ],
    flags: ["@", "--auto"],
    columns: ["split", "label"],
    count: 10,
    alsoOn: ["remote"],
  },
  competition: {
    files: [
      "train/000{0,1,2,3}.jpg",
      "test/900{0,1}.jpg",
      {
        "labels.csv": "id,breed\n0000,collie\n0001,pug\n0002,collie\n0003,pug\n",
        "sample_submission.csv": "id,breed\n9000,pug\n9001,pug\n",
      },
    ],
    flags: ["@", "--auto"],
    columns: ["split", "breed"],
    count: 6,
    alsoOn: ["remote"],
  },
  captions: {
    files: [
      "{train,test}/{0,1}.png",
      ...["train", "test"].map((split) => ({
        [`${split}/metadata.jsonl`]: jsonl(
          ...[0, 1].map((i) => ({ file_name: `${i}.png`, text: `${split} picture ${i}` })),
        ),
      })),
    ],
    flags: ["@", "--auto"],
    columns: ["split", "text"],
    count: 4,
    alsoOn: ["jvm", "remote"],
  },
  yolo: {
    files: [
      "images/{train,val}/{0,1}.jpg",
      "labels/{train,val}/0.txt",
      { "labels/train/1.txt": "0 0.5 0.5\n", "labels/val/1.txt": "", "data.yaml": "names: [a]\n" },
    ],
    flags: ["@", "--auto"],
    columns: ["split", "txt"],
    count: 4,
    alsoOn: ["remote"],
  },
  "several layouts, a name layout and files left out": {
    files: [
      `in (1)/{train/cat,train/a+b %41,test/unknown,${NFD}/x,other,docs}/great_dane_1.x.jpg`,
      "in (1)/{top,train/cat/deep/_x/a,train/cat/deep/a_,NOTES.XML,cover.jpg,other/cover.jpg}",
    ],
    flags: [
      ...["@/in (1)", "--layout", "{split}/unknown", "--layout", "café/{label}"],
      ...["--layout", "{split}/{label}", "--name-layout", "{kind}_*_{n}"],
      ...["--leave-out", "*.xml", "--leave-out", "docs/*", "--leave-out", "./cover.jpg"],
    ],
    columns: ["split", "label", "kind", "n"],
    count: 8,
    alsoOn: ["jvm"],
  },
  "a layout beside partitions, under a glob": {
    files: ["{a,b}/year=202{3,4}/cat_1.jpg"],
    flags: ["@/[a]", "--layout", "*/{folder}", "--name-layout", "{label}_*"],
    columns: ["year", "folder", "label"],
    count: 2,
    alsoOn: ["remote"],
  },
  "lists, repeated lines and names that could run": {
    files: [
      "{a,b,c}.jpg",
      {
        "boxes.csv": `file,"${NASTY.replaceAll('"', '""')}",x.y,length\nb.jpg,z,-0.0,1\na.jpg,"two\r\nlines",1.5,\nb.jpg,a,,3\nb.jpg,z,-0.0,1\ngone.jpg,q,1,1\n`,
      },
    ],
    flags: ["@", "--labels", "@/boxes.csv"],
    columns: [NASTY, "x.y", "length_2"],
    count: 3,
    alsoOn: ["jvm", "remote"],
  },
  "a spreadsheet's semicolons, decimal commas, spaces and code page": {
    files: [
      "{a,b,c}.jpg",
      {
        "l.csv": latin1(
          ';file; weight ;note;code;;\r\n0;a.jpg; 0,5 ;caf\xE9 \x80;007;;\r\n;;;;;;\r\n\r\n1; b.jpg ;12; "x;y";NA;;\r\n2;c.jpg\r\n',
        ),
      },
    ],
    flags: ["@", "--labels", "@/l.csv", "--where", "length>0"],
    columns: ["weight", "note", "code"],
    count: 3,
  },
  "files side by side: UTF-16, a byte-order mark, a plain list, and tabs with stray quotes": {
    files: [
      "{a,b}.jpg",
      {
        "wide.tsv": utf16("file\twide\r\na.jpg\té\r\nb.jpg\t日本\r\n"),
        "marked.csv":
          '\uFEFFfile,marked,big,_corrupt_record\na.jpg,"",9007199254740993,True\nb.jpg,#x\\,1,False\n',
        "list.txt": "a.jpg 3\nb.jpg 4\n",
        "quotes.tsv": 'file\tsaid\na.jpg\t"no" he said\nb.jpg\t5" disk\n',
      },
    ],
    flags: ["@"].concat(
      ["wide.tsv", "marked.csv", "list.txt", "quotes.tsv"].flatMap((name) => [
        "--labels",
        `@/${name}`,
      ]),
    ),
    columns: ["wide", "marked", "big", "_corrupt_record", "_c1", "said"],
    count: 2,
  },
  "keys from another machine, in another case and with other accents": {
    files: [
      `{cat,dog}/{1.jpg,${NFD}.JPG}`,
      {
        "l.csv":
          "path,n\nC:\\data\\cat\\1.jpg,1\nC:\\data\\DOG\\1.JPG,2\nC:\\data\\dog\\café.jpg,3\n",
      },
    ],
    flags: ["@", "--recursive", "--labels", "@/l.csv"],
    columns: ["n"],
    count: 4,
  },
  "a split column": {
    files: [
      "{Training,val}/{1,2}.jpg",
      { "l.csv": "id,set,y\n1,train,a\n1,validation,b\n2,train,c\n" },
    ],
    flags: ["@", "--recursive", "--labels", "@/l.csv", "--labels-key", "id"],
    columns: ["set", "y"],
    count: 4,
  },
  "a file for each split, outside the input and with types that differ": {
    files: [
      "data/{train,test}/{1,2}.jpg",
      { "train.csv": "id,y,extra\n1,1,e\n2,2,f\n", "test.jsonl": jsonl({ id: 1, y: 0.5 }) },
    ],
    flags: ["@/data", "--layout", "{split}", "--labels", "@/train.csv"].concat([
      ...["--labels", "@/test.jsonl", "--labels-key", "id", "--where", "y<2"],
    ]),
    columns: ["split", "y", "extra"],
    count: 2,
  },
  "nested JSON, and Parquet": {
    files: [
      "{a,b,c}.jpg",
      {
        "l.json": JSON.stringify(
          [
            { file: "./a.jpg", objects: { box: [[1, 2.5]], "a b": ["x"] }, mixed: 1, ok: true },
            { file: "b.jpg", objects: null, mixed: "one" },
          ],
          null,
          1,
        ),
      },
    ],
    prepare: (root) =>
      writeParquet(
        `${root}/l.parquet`,
        [field("name", "string"), field("score", "integer")],
        [
          [
            ["a", " c "],
            [1, null],
          ],
        ],
      ),
    flags: ["@", "--labels", "@/l.json", "--labels", "@/l.parquet"],
    columns: ["objects", "mixed", "ok", "score"],
    count: 3,
  },
  "sidecars that are empty, missing, stray, mirrored and in other encodings": {
    files: [
      "images/{a,b,c,d,e,f,none}.jpg",
      "images/stray.txt",
      {
        "images/a.txt": "\uFEFFbeside\r\n",
        "labels/a.txt": "passed over",
        "labels/b.TXT": utf16("mirrored é"),
        "images/c.txt": "",
        "labels/c.txt": "passed over",
        "images/d.txt": latin1("caf\xE9 \x80"),
        "images/e.txt": "\uFFFD",
        "images/f.cap": "another kind",
      },
    ],
    flags: ["@/images", "--sidecar", "txt", "--sidecar", "cap"],
    columns: ["txt", "cap"],
    count: 8,
    alsoOn: ["jvm", "remote"],
  },
  "more stray sidecars than code names": {
    files: ["{a,b}.jpg", "{a,0,1,2,3,4}{,0,1,2,3}.txt", { "e.jpg": "", "e.txt": "of no row" }],
    flags: ["@", "--sidecar", "txt"],
    columns: ["txt"],
    count: 31,
  },
  "the image format": {
    files: ["{cat,a+b %41}/1.jpg", "cat/1.txt", { "l.csv": "file,n\ncat/1.jpg,1\n" }],
    flags: ["@", "--format", "image", "--layout", "{label}", "--labels", "@/l.csv"].concat([
      ...["--sidecar", "txt", "--select", "image.origin,label,n,txt"],
    ]),
    columns: ["label", "n", "txt"],
    count: 2,
    alsoOn: ["remote"],
  },
  "a layout on Parquet": {
    files: ["train/.keep", "test/.keep"],
    prepare: (root) =>
      Promise.all(
        ["train", "test"].map((split) =>
          writeParquet(`${root}/${split}/p-1.parquet`, [field("path", "string")], [[["x", "y"]]]),
        ),
      ),
    flags: ["@", "--format", "parquet", "--layout", "{split}", "--name-layout", "*-{shard}"],
    columns: ["split", "shard"],
    count: 4,
  },
};

export function labelledDatasets(peer) {
  const chosen = Object.entries(DATASETS).filter(
    ([, { alsoOn }]) => !peer || alsoOn?.includes(peer),
  );
  return Promise.all(
    chosen.map(async ([name, { files, flags, prepare, ...facts }]) => {
      const root = folderOf(...files);
      await prepare?.(root);
      return { name, query: flags.map((flag) => flag.replace(/^@/, root)), ...facts };
    }),
  );
}
