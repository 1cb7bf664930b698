// The names that people give to the splits of a dataset.

export type Split = "train" | "validation" | "test";

/** The words that the `datasets` library knows. */
const WORDS: Record<Split, RegExp> = {
  train: /^(train|training)(set|data)?$/,
  validation: /^(validation|valid|val|dev)(set|data)?$/,
  test: /^(test|testing|eval|evaluation)(set|data)?$/,
};
const SPLITS = Object.keys(WORDS) as Split[];

/** In lower case: `TrainSet_2017` has train and set. */
export function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return spaced.toLowerCase().match(/\p{L}+/gu) ?? [];
}

/** The split that a name mentions, as `val2017` and `seg_train` do. `train_test_split` mentions none. */
export function splitNamedIn(name: string): Split | undefined {
  const words = wordsOf(name);
  const named = SPLITS.filter((split) => words.some((word) => WORDS[split].test(word)));
  return named.length === 1 ? named[0] : undefined;
}
