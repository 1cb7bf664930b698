// The data elements that we read (DICOM PS3.6), and their values.

export const TAGS = {
  transferSyntax: 0x0002_0010,
  characterSet: 0x0008_0005,
  studyDate: 0x0008_0020,
  modality: 0x0008_0060,
  manufacturer: 0x0008_0070,
  institution: 0x0008_0080,
  studyDescription: 0x0008_1030,
  seriesDescription: 0x0008_103e,
  model: 0x0008_1090,
  patientName: 0x0010_0010,
  patientId: 0x0010_0020,
  patientSex: 0x0010_0040,
  patientAge: 0x0010_1010,
  bodyPart: 0x0018_0015,
  sliceThickness: 0x0018_0050,
  seriesNumber: 0x0020_0011,
  instanceNumber: 0x0020_0013,
  samplesPerPixel: 0x0028_0002,
  photometric: 0x0028_0004,
  planarConfiguration: 0x0028_0006,
  frames: 0x0028_0008,
  rows: 0x0028_0010,
  columns: 0x0028_0011,
  pixelSpacing: 0x0028_0030,
  bitsAllocated: 0x0028_0100,
  bitsStored: 0x0028_0101,
  pixelRepresentation: 0x0028_0103,
  paddingValue: 0x0028_0120,
  windowCenter: 0x0028_1050,
  windowWidth: 0x0028_1051,
  rescaleIntercept: 0x0028_1052,
  rescaleSlope: 0x0028_1053,
  windowFunction: 0x0028_1056,
  redDescriptor: 0x0028_1101,
  redTable: 0x0028_1201,
  greenTable: 0x0028_1202,
  blueTable: 0x0028_1203,
  redSegments: 0x0028_1221,
  greenSegments: 0x0028_1222,
  blueSegments: 0x0028_1223,
  tableDescriptor: 0x0028_3002,
  tableData: 0x0028_3006,
} as const;

export const SEQUENCES = {
  modalityTable: 0x0028_3000,
  windowTable: 0x0028_3010,
  pixelMeasures: 0x0028_9110,
  frameWindow: 0x0028_9132,
  frameRescale: 0x0028_9145,
  sharedGroups: 0x5200_9229,
  frameGroups: 0x5200_9230,
} as const;

export type Tag = keyof typeof TAGS;
export type Sequence = keyof typeof SEQUENCES;

export interface DataSet {
  bigEndian: boolean;
  values: Map<number, Buffer>;
  sequences: Map<number, DataSet[]>;
}

export function bytesOf({ values }: DataSet, tag: Tag): Buffer | undefined {
  return values.get(TAGS[tag]);
}

export function itemsOf({ sequences }: DataSet, sequence: Sequence): DataSet[] {
  return sequences.get(SEQUENCES[sequence]) ?? [];
}

/** For codes, dates and numbers, which are ASCII. */
export function codeOf(set: DataSet, tag: Tag): string {
  return bytesOf(set, tag)?.toString("latin1").replaceAll("\0", "").trim() ?? "";
}

/** The first of the numbers that an element holds as text. */
export function decimalOf(set: DataSet, tag: Tag): number | undefined {
  const value = parseFloat(codeOf(set, tag));
  return Number.isFinite(value) ? value : undefined;
}

/** Unsigned, of 16 bits. */
export function wordsOf(set: DataSet, tag: Tag): number[] {
  const bytes = bytesOf(set, tag) ?? Buffer.alloc(0);
  return Array.from({ length: bytes.length >> 1 }, (_, i) =>
    set.bigEndian ? bytes.readUInt16BE(i * 2) : bytes.readUInt16LE(i * 2),
  );
}

/** Where a frame's values of one sort are: in its own group, the shared group, or the data set itself. */
export function groupOf(set: DataSet, frame: number, sequence: Sequence): DataSet {
  const groups = [itemsOf(set, "frameGroups").at(frame), itemsOf(set, "sharedGroups").at(0)];
  return groups.flatMap((group) => (group ? itemsOf(group, sequence) : [])).at(0) ?? set;
}
