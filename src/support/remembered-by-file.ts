/**
 * Wraps a pure function of a file's content, so that it runs again only if that file has changed. A watching process
 * compiles after every save, and most files are as they were.
 */
export function rememberedByFile<Content, Result>(
  compute: (content: Content, file: string) => Result,
  isSame: (a: Content, b: Content) => boolean = Object.is,
): (content: Content, file: string) => Result {
  const last = new Map<string, { readonly content: Content; readonly result: Result }>();
  return (content, file) => {
    const known = last.get(file);
    if (known && isSame(known.content, content)) return known.result;
    const result = compute(content, file);
    last.set(file, { content, result });
    return result;
  };
}
