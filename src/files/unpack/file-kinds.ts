/** What operating systems, editors and unfinished downloads leave lying about. */
const CLUTTER =
  /(^|\/)(\.|~\$|__MACOSX\/|_temporary\/)|(^|\/)(thumbs\.db|desktop\.ini|_SUCCESS)$|(\.(part|partial|crdownload|download|tmp|swp)|~|:Zone\.Identifier)$/i;
const PACKED = /\.(zip|tar|tgz|7z|rar|tar\.(gz|bz2|xz|zst))$/i;
const COMPRESSED = /\.(gz|bz2|xz|zst)$/i;
const PROSE = /\.(md|pdf|docx?|pptx?|hwpx?|rtf|png|jpe?g|gif|svg)$|(^|\/)(readme|licen[sc]e)(\.txt)?$/i;

export function isClutter(path: string): boolean {
  return CLUTTER.test(path);
}

/** A zip or tar, by its name. It includes kinds that cannot be read, so that they are refused by name and not overlooked. */
export function isPacked(path: string): boolean {
  return PACKED.test(path);
}

export function withoutCompression(path: string): string {
  return path.replace(COMPRESSED, "");
}

/** Documents and pictures, which are passed over with a warning. */
export function isProse(path: string): boolean {
  return PROSE.test(path);
}
