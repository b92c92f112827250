import { isAscii, isUtf8, transcode } from "node:buffer";
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";
import { BadInput } from "../bad-input.ts";
import { MB } from "../limits.ts";

/** Stands for bytes that are no character. No real text has it, and no reader lets it pass. */
export const GARBLED = "\0";

const ENCODING_HINT = "If the file is in a legacy code page, name it: encoding: windows-1252 (or cp949, shift_jis…).";
const NOTHING: Buffer = Buffer.alloc(0);
const load = createRequire(import.meta.url);

/** Turns a document's bytes into text with LF line ends, by what the document marks, declares or evidently is. */
export class Decoder {
  /** Open until a mark, or the first byte outside ASCII, decides. */
  encoding?: string;
  private readonly fallback?: string;
  private readonly hint: () => string;
  private declared?: string;
  private stream?: ReturnType<typeof Iconv.getDecoder>;
  private heldBytes = NOTHING;
  private heldReturn = "";
  private isFirst = true;

  /** `fallback` is the code page of a document that is not Unicode and declares none. `hint` says where to set it. */
  constructor(fallback?: string, hint = (): string => ENCODING_HINT) {
    this.hint = hint;
    this.fallback = fallback;
  }

  decode(bytes: Buffer, isLast: boolean): string {
    if (this.isFirst) {
      this.encoding = markedEncoding(bytes);
      if (bytes[0] === 0x3c) this.declared = declaredEncoding(bytes);
    }
    let text = this.heldReturn + this.toText(bytes, isLast);
    if (this.isFirst) text = text.replace(/^\uFEFF+/, "");
    this.isFirst = false;
    this.heldReturn = !isLast && text.endsWith("\r") ? "\r" : "";
    if (this.heldReturn) text = text.slice(0, -1);
    return text.includes("\r") ? text.replace(/\r\r?\n|\r/g, "\n") : text;
  }

  /** All that decides how it decodes on. ASCII so far counts as UTF-8, which it nearly always turns out to be. */
  parserState(): string | undefined {
    // There a line feed's byte may be half of any character.
    if (/^utf-?(16|32)|^ucs/i.test(this.encoding ?? "")) return undefined;
    return JSON.stringify([this.encoding ?? "UTF-8", this.heldReturn, this.heldBytes.length]);
  }

  /** The fault to report for a garbled character. */
  garbled(line: number): BadInput {
    return new BadInput(`the line has bytes that are not ${this.encoding ?? "UTF-8"} text`, {
      line,
      hint: this.hint(),
    });
  }

  private toText(chunk: Buffer, isLast: boolean): string {
    if (!this.encoding && isAscii(chunk)) return chunk.toString("latin1");
    const bytes = this.heldBytes.length ? Buffer.concat([this.heldBytes, chunk]) : chunk;
    this.heldBytes = NOTHING;
    if (!this.encoding || this.encoding === "UTF-8") {
      const whole = bytes.subarray(0, isLast ? bytes.length : endOfWholeCharacters(bytes));
      const isValid = isUtf8(whole);
      // For much text, the way through ICU is a quarter faster.
      const text =
        isValid && whole.length > MB / 2 ? transcode(whole, "utf8", "utf16le").toString("utf16le") : whole.toString();
      // Only an unfinished character may be outside ASCII so far, and that decides nothing.
      if (!isValid || text.length < whole.length)
        this.encoding ??= isValid || isDamagedUtf8(text) ? "UTF-8" : (this.declared ?? this.fallback ?? "UTF-8");
      if (!this.encoding || this.encoding === "UTF-8") {
        this.heldBytes = bytes.subarray(whole.length);
        return isValid ? text : text.replaceAll("\uFFFD", GARBLED);
      }
    }
    this.stream ??= iconv(this.encoding).getDecoder(this.encoding);
    const text = this.stream.write(bytes) + ((isLast && this.stream.end()) || "");
    return this.encoding.startsWith("UTF-16") ? text : text.replaceAll("\uFFFD", GARBLED);
  }
}

/** UTF-16 and UTF-32, with or without a byte-order mark, or UTF-8 with one. */
export function markedEncoding(bytes: Buffer): string | undefined {
  if (bytes.length < 2) return undefined;
  const mark = bytes.toString("hex", 0, 4);
  if (mark.startsWith("efbbbf")) return "UTF-8";
  if (mark === "fffe0000" || mark === "0000feff") return "UTF-32";
  if (mark.startsWith("fffe")) return "UTF-16LE";
  if (mark.startsWith("feff")) return "UTF-16BE";
  const head = bytes.subarray(0, 512);
  if (!head.includes(0)) return undefined;
  const [even = 0, odd = 0] = [0, 1].map((side) => head.filter((byte, i) => byte === 0 && i % 2 === side).length);
  if (Math.max(even, odd) < Math.max(head.length / 20, 4 * Math.min(even, odd))) return undefined;
  return odd > even ? "UTF-16LE" : "UTF-16BE";
}

export function decodeLegacy(bytes: Buffer, encoding: string): string {
  return iconv(encoding).decode(bytes, encoding);
}

function declaredEncoding(bytes: Buffer): string | undefined {
  const [, name] = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString("latin1", 0, 100)) ?? [];
  // Editors save a file in their own code page and leave its declaration as it was.
  return name && !/^utf/i.test(name) ? name : undefined;
}

/** In a legacy code page, few sequences happen to be UTF-8. In a damaged UTF-8 file, most are. */
function isDamagedUtf8(text: string): boolean {
  const broken = text.split("\uFFFD").length - 1;
  return text.replace(/[\0-\x7f\uFFFD]+/g, "").length > 2 * broken;
}

function endOfWholeCharacters(bytes: Buffer): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back] as number;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < Math.clz32(~byte << 24) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** Node's own decoder garbles several code pages. This one is slow to load, and most files do not need it. */
function iconv(encoding: string): typeof Iconv {
  const library: typeof Iconv = load("iconv-lite");
  if (library.encodingExists(encoding)) return library;
  throw new BadInput(`unknown encoding "${encoding}"`, {
    hint: "Some known ones: cp949, windows-1252, shift_jis, gbk.",
  });
}
