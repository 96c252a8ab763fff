import { GeodpcError } from "../error.js";
import { describe } from "../settings.js";
import { checkSize, unreadable } from "./refusals.js";

export const MAX_BYTES = 64_000_000;

/** Files that people mistake for text, by how they start. */
const BINARY: readonly (readonly [string, string])[] = [
  ["PK\x03\x04", "a workbook or zip archive"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook"],
  ["\x1f\x8b", "gzip-compressed"],
  ["MATLAB 5.0 MAT", "a MAT-file"],
  ["MATLAB 7.3 MAT", "a MAT-file"],
  ["\x93NUMPY", "a binary numpy array"],
  ["\xff\xfe\0\0", "in UTF-32"],
  ["\0\0\xfe\xff", "in UTF-32"],
];

/** Windows-1252 from 0x80 to 0x9f. Node's decoder gives Latin-1's control codes there. */
const WINDOWS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Digits and separators have a zero byte in UTF-16, so it shows even with no byte-order mark. */
function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const start = bytes.subarray(0, 1024);
  const zeros = (parity: number): number => start.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(odd - even) <= start.length / 4) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeBytes(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, 16));
  const binary = BINARY.find(([magic]) => start.startsWith(magic));
  if (binary) throw unreadable(`file is ${binary[1]}; expected delimited text: save it as CSV in UTF-8`);
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder("windows-1252").decode(bytes);
    return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS.charAt(control.charCodeAt(0) - 0x80));
  }
}

function textOf(file: unknown): string {
  if (typeof file === "string") {
    checkSize("file", file.length, MAX_BYTES, "characters");
    return file;
  }
  if (!ArrayBuffer.isView(file) && !(file instanceof ArrayBuffer)) {
    const message = `file is ${describe(file)}; expected a string, a Uint8Array or an ArrayBuffer`;
    throw new GeodpcError("invalid-type", message, "file");
  }
  checkSize("file", file.byteLength, MAX_BYTES, "bytes");
  if (file.byteLength === 0) return "";
  return decodeBytes(
    ArrayBuffer.isView(file)
      ? new Uint8Array(file.buffer, file.byteOffset, file.byteLength)
      : new Uint8Array(file),
  );
}

/** A file's text, with no byte-order mark and with `\n` for every line end. */
export function decode(file: unknown): string {
  return textOf(file)
    .replace(/^\ufeff/, "")
    .replace(/\r\n?/g, "\n");
}
