import { describe, expect, test } from "vitest";
import { read } from "../../../src/core/library";
import { addedValues, expand, folderOf, reasonsIn } from "../../support/datasets.mjs";
import { below } from "../../support/files.mjs";

const auto = read.auto();
const SPLIT_LABEL = ["{split}/{label}"];

async function choicesFor(root, reader = auto) {
  const { choices } = await reader.load(root);
  if (choices.labels) choices.labels = choices.labels.map((path) => below(root, path));
  return choices;
}

describe("folder levels", () => {
  test.each([
    ["{cat,dog}/{1,2}.jpg", ["{label}"]],
    ["{train,val}/{cat,dog}/1.jpg test/{1,2}.jpg", SPLIT_LABEL],
    ["{Training,Testing}/{glioma,no_tumor}/1.jpg", SPLIT_LABEL],
    ["{cat,dog}/{train,test}/1.jpg", ["{label}/{split}"]],
    ["archive/pets/{train,valid}/{cat,dog}/1.jpg", ["*/*/{split}/{label}"]],
    ["images/{train2017,val2017}/1.jpg", ["*/{split}"]],
    ["{train,valid,test}/images/1.jpg", ["{split}"]],
    ["{images,masks}/{train,val}/1.png", ["*/{split}"]],
    ["{train,test}/{images,masks}/1.png", ["{split}"]],
    ["{bus,car,train}/1.jpg", ["{label}"]],
    ["{car,train}/1.jpg", ["{label}"]],
    ["{valid,invalid}/1.pdf", ["{label}"]],
    ["{train,val}/{bus,train}/1.jpg", SPLIT_LABEL],
    ["{beaker,test_tube,flask}/1.jpg", ["{label}"]],
    ["{train,test}/{0,1,2}/1.png", SPLIT_LABEL],
    ["{label_0,label_1}/1.jpg", ["{label}"]],
    ["{c0,c1,c2}/1.jpg", ["{label}"]],
    ["train/{n01440764,n01443537}/1.JPEG", SPLIT_LABEL],
    ["train/{cat,dog}/1.jpg val/cat/1.jpg", SPLIT_LABEL],
    ["{cat/cat,dog/dog}/1.jpg", ["{label}"]],
    ["{cat,other}/1.jpg", ["{label}"]],
    ["{cat,dog}/{1,2,3}.jpg cat/kittens/1.jpg cover.jpg", ["{label}"]],
    ["{2023,2024}/{cat,dog}/1.jpg", ["*/{label}"]],
    [
      "seg_train/seg_train/{sea,street}/1.jpg seg_test/seg_test/{sea,street}/1.jpg seg_pred/seg_pred/1.jpg",
      ["{split}/*/{label}"],
    ],
    ["train/{n01,n02}/images/1.jpg {val,test}/images/1.jpg", ["{split}/images", ...SPLIT_LABEL]],
    ["train/{cat,dog}/1.jpg test/unknown/1.jpg", ["{split}/unknown", ...SPLIT_LABEL]],
    ["train/train/{cat,dog}/1.jpg val/{cat,dog}/1.jpg", ["{split}/train/{label}", ...SPLIT_LABEL]],
    ["{cat,dog,test}/1.jpg", ["test", "{label}"]],
    [
      "{train,test}/{ill,well}/1.jpg xray/{train,test}/{ill,well}/1.jpg",
      ["xray/{split}/{label}", ...SPLIT_LABEL],
    ],
    ["{bottle,cable}/{train,test}/{good,broken}/1.png", ["*/{split}"]],
    ["train/{aachen,bremen}/1.png val/{lindau,munster}/1.png", ["{split}"]],
    ["train/{n01440764,n01443537}/1.png val/{n02110063,n02110341}/1.png", SPLIT_LABEL],
  ])("%s has the layout %j", async (files, layout) => {
    expect(await choicesFor(folderOf(...files.split(" ")))).toEqual({ layout });
  });

  test.each([
    "2024/{1,2}.pdf",
    "{2023,2024}/{01,02}/1.pdf",
    "2024/{January,February}/1.pdf",
    "{2024-01-05,2024-02-11}/1.jpg",
    "DCIM/{100CANON,101CANON}/1.jpg",
    "{part_0,part_1}/1.jpg",
    "HAM10000_images_part_{1,2}/1.jpg",
    "{00000,00001}/1.jpg",
    "{0a,3f,c2}/1.jpg",
    "{patient001,patient002}/1.dcm",
    "{images,masks}/1.png",
    "{photos,videos,documents}/1.bin",
    "{animal/cat,animal/dog,plant/oak,plant/fir}/1.jpg",
    "cat/{1,2}.jpg",
  ])("%s is read whole, with no label", async (files) => {
    const root = folderOf(files);
    const df = await auto.load(root);
    expect([df.choices, df.explain()]).toEqual([{}, []]);
  });

  test("real partitions are left alone, also with papers beside them", async () => {
    const root = folderOf("label={cat,dog}/{train,test}/1.jpg", "README.md", "docs/LICENSE");
    const values = await addedValues(root, auto);
    expect(Object.values(values)).toEqual(["cat", "cat", "dog", "dog"].map((label) => ({ label })));
  });

  test("a few subfolders beside the data are not read", async () => {
    const root = folderOf("{1,2,3,4,5}.jpg", "{keep,drop}/1.jpg");
    expect(Object.keys(await addedValues(root, auto))).toHaveLength(5);
  });

  test("classes in the names count only in a plain dataset", async () => {
    const pets = folderOf("train/{cat,dog}.{1,2,3,4,5}.jpg", "test1/1.jpg");
    expect(await choicesFor(pets)).toEqual({ layout: ["{split}"], nameLayout: "{label}.*" });
    expect(await choicesFor(folderOf("{beach,party}_{1,2,3,4,5}.jpg"))).toEqual({});
    expect(await choicesFor(folderOf("train/{IMG,DSC}_{1,2,3,4,5}.jpg"))).toEqual({
      layout: ["{split}"],
    });
  });
});

describe("papers", () => {
  test.each([
    ["{cat,dog}/1.jpg", "README.md LICENSE cat/Thumbs.db dog/desktop.ini data.yaml about.txt"],
    ["{1,2}.pdf notes.txt license_plate.jpg", "README.pdf"],
    ["JPEGImages/{1,2}.jpg", "Annotations/{1,2}.xml ImageSets/Main/{train,val,cat_train}.txt"],
    ["train2017/{1,2}.jpg", "annotations/instances_train2017.json"],
    ["{1,2}.jpg", "{1,2}.jpg.json"],
    ["{1,2,3}.json", "README.md"],
    ["records/{1,2,3}.json", "dataset_info.json"],
    ["{pos,neg}/{1,2}.txt", "README"],
    ["photos/2024/{1,2,3}.jpg orders/{a,b}.json", ""],
    ["{a,b,c}.csv", ""],
    ["{a,b,c}.yaml", ""],
    ["README.md", ""],
    ["{a,b,c,d,e,f,g,h,i}/README.md", ""],
    ["_DSC{1,2}.JPG", "Thumbs.db"],
  ])("%s is data, and %j is not", async (data, papers) => {
    const [kept, left] = [data, papers].map((text) =>
      text.split(" ").filter(Boolean).flatMap(expand),
    );
    const root = folderOf(...kept, ...left);
    expect(Object.keys(await addedValues(root, auto)).sort()).toEqual(kept.sort());
    expect(reasonsIn(root, await auto.load(root))).toEqual(
      Object.fromEntries(left.map((name) => [name, "not-data"])),
    );
  });
});

describe("label files and sidecars", () => {
  test("a competition: the labels are used, and never the sample submission", async () => {
    const root = folderOf("train/{0001,0002}.jpg", "test/9000.jpg", {
      "labels.csv": "id,breed\n0001,pug\n0002,collie\n",
      "sample_submission.csv": "id,breed\n9000,pug\n",
    });
    expect(await addedValues(root, auto)).toEqual({
      "test/9000.jpg": { split: "test", breed: null },
      "train/0001.jpg": { split: "train", breed: "pug" },
      "train/0002.jpg": { split: "train", breed: "collie" },
    });
  });

  test("each split has its own file, and names repeat", async () => {
    const root = folderOf("{train,test}/0.png", {
      "train/metadata.jsonl": '{"file_name":"0.png","text":"a"}\n',
      "test/metadata.jsonl": '{"file_name":"0.png","text":"b"}\n',
    });
    expect(await addedValues(root, auto)).toEqual({
      "test/0.png": { split: "test", text: "b" },
      "train/0.png": { split: "train", text: "a" },
    });
  });

  test("transcripts between pipes keep their quotes", async () => {
    const root = folderOf("wavs/LJ-{1,2}.wav", {
      "metadata.csv": 'LJ-1|"Well, then|"well, then\nLJ-2|so, a "yes"|so, a "yes"\n',
    });
    expect(await addedValues(root, auto)).toEqual({
      "wavs/LJ-1.wav": { _c1: '"Well, then', _c2: '"well, then' },
      "wavs/LJ-2.wav": { _c1: 'so, a "yes"', _c2: 'so, a "yes"' },
    });
  });

  test("files without a header are not merged when their columns differ", async () => {
    const root = folderOf("{1,2,3,4}.jpg", {
      "boxes.txt": "1.jpg\t5\t5\n2.jpg\t6\t6\n",
      "marks.txt": "3.jpg\tcat\t5\t5\n4.jpg\tdog\t6\t6\n",
    });
    expect((await choicesFor(root)).labels).toBeUndefined();
  });

  test("a label file's own label column stands in place of the folders'", async () => {
    const root = folderOf("a/1.jpg", "b/2.jpg", { "meta.csv": "file,label\n1.jpg,x\n2.jpg,y\n" });
    expect(await addedValues(root, auto)).toEqual({
      "a/1.jpg": { label: "x" },
      "b/2.jpg": { label: "y" },
    });
  });

  test.each([
    ["a hidden name", { "_classes.csv": "filename, cat\n1.jpg, 1\n2.jpg, 0\n" }, ["_classes.csv"]],
    ["an unusual name", { "pets.tsv": "photo\tage\n1.jpg\t3\n2.jpg\t4\n" }, ["pets.tsv"]],
    ["a plain list", { "train.txt": "1.jpg 0\n2.jpg 5\n" }, ["train.txt"]],
    [
      "an aligned list",
      { "list_attr.txt": "2\nA B\n1.jpg  1 -1\n2.jpg -1  1\n" },
      ["list_attr.txt"],
    ],
    ["captions", { "captions.txt": "1.jpg A cat\n2.jpg A big dog\n" }, ["captions.txt"]],
    ["a log", { "list_errors.txt": "1.jpg was read\n2.jpg was not read\n" }, undefined],
    ["a list of names alone", { "train.txt": "1.jpg\n2.jpg\n" }, undefined],
    ["counts that happen to be names", { "stats.csv": "class,count\ncat,1\ndog,2\n" }, undefined],
    ["predictions", { "predictions.csv": "id,label\n1,cat\n2,dog\n" }, undefined],
    [
      "a spare copy",
      { "labels.csv": "id,y\n1,a\n2,b\n", "labels_old.csv": "id,y\n1,b\n2,b\n" },
      ["labels.csv"],
    ],
    ["equal rivals", { "ann.csv": "id,y\n1,a\n2,b\n", "bob.csv": "id,y\n1,b\n2,b\n" }, undefined],
    ["a broken file", { "labels.csv": 'id,y\n1,"a\n' }, undefined],
  ])("%s", async (_, files, labels) => {
    expect((await choicesFor(folderOf("{1,2}.jpg", files))).labels).toEqual(labels);
  });

  test("a key that names a file in each class is not used", async () => {
    const root = folderOf("{cat,dog}/1.jpg", { "ages.csv": "file,age\n1.jpg,3\n" });
    expect((await choicesFor(root)).labels).toBeUndefined();
  });

  test("YOLO's labels are found, also from inside its images", async () => {
    const root = folderOf("images/{train,val}/1.jpg", "data.yaml", "labels/train/classes.txt", {
      "labels/train/1.txt": "0 0.5\n",
      "labels/val/1.txt": "",
    });
    const expected = {
      "images/train/1.jpg": { split: "train", txt: "0 0.5\n" },
      "images/val/1.jpg": { split: "val", txt: "" },
    };
    expect(await addedValues(root, auto)).toEqual(expected);
    expect(await addedValues(root, auto, `${root}/images`)).toEqual(expected);
  });

  test("one text that shares a stem among many files is no sidecar", async () => {
    expect(await choicesFor(folderOf("{1,2,3,4,5,6,7,8}.pdf", "1.txt"))).toEqual({});
  });
});

test("what is given stands", async () => {
  const root = folderOf("{train,test}/{cat,dog}/1.{jpg,txt}", "README.md");
  expect(await choicesFor(root, auto.layout("{part}"))).toEqual({
    layout: ["{part}"],
    sidecar: ["txt"],
    leaveOut: ["README.md"],
  });
  expect(await (await auto.option("recursiveFileLookup", false).load(root)).count()).toBe(0);
  const texts = await addedValues(root, auto.option("pathGlobFilter", "*.txt"));
  expect(texts["test/cat/1.txt"]).toEqual({ split: "test", label: "cat" });
});
