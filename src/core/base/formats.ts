// The formats that can be read and written, as plain facts. The webview uses them too, so nothing here needs Node.

export interface ReadFacts {
  /** Each row is one file, as opposed to files that hold rows. */
  rowPerFile: boolean;
  /** Its files are found by listing the paths, not named by a log. */
  listed: boolean;
  /** Its rows hold decoded pixels instead of a file's bytes. */
  decodes: boolean;
}

export const READ_FORMATS = {
  binaryFile: { rowPerFile: true, listed: true, decodes: false },
  image: { rowPerFile: true, listed: true, decodes: true },
  parquet: { rowPerFile: false, listed: true, decodes: false },
  delta: { rowPerFile: false, listed: false, decodes: false },
} satisfies Record<string, ReadFacts>;

export type Format = keyof typeof READ_FORMATS;
export const FORMATS = Object.keys(READ_FORMATS) as Format[];

/** Whether each row holds the bytes of one file, as they are on the disk. */
export function holdsFileBytes(format: Format): boolean {
  return READ_FORMATS[format].rowPerFile && !READ_FORMATS[format].decodes;
}

export interface ExportFacts {
  title: string;
  description?: string;
  /** It can have `column=value` folders. */
  partitioned: boolean;
  /** Spark can write it. */
  onCluster: boolean;
  /** It can hold class labels. */
  classLabels: boolean;
}

const EXPORTS = {
  parquet: {
    title: "Parquet folder",
    description: "part files, as Spark writes them",
    partitioned: true,
    onCluster: true,
    classLabels: false,
  },
  delta: { title: "Delta table", partitioned: true, onCluster: true, classLabels: false },
  huggingface: {
    title: "Hugging Face dataset",
    description: "shards with a decoded image or audio column",
    partitioned: false,
    onCluster: false,
    classLabels: true,
  },
};

export type ExportFormat = keyof typeof EXPORTS;
export const EXPORT_FACTS: Record<ExportFormat, ExportFacts> = EXPORTS;
export const EXPORT_FORMATS = Object.keys(EXPORTS) as ExportFormat[];
