// argparse's rules for one word, which command lines and manifests share.

/** `-`, `-5m` and text with a space are values. */
export const isOption = (word: string): boolean => /^--?[A-Za-z]/.test(word) && !/^[^=]* /.test(word)

/** `--name=value`, `-nvalue` and `-n=value` carry their value. */
export const splitOption = (word: string): readonly [name: string, attached: string | undefined] => {
  const [, name = "", attached] =
    (word.startsWith("--") ? /^([^=]*)(?:=(.*))?$/s : /^(..)(?:=?(.+))?$/s).exec(word) ?? []
  return [name, attached]
}
