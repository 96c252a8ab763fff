import { GeodpcError } from "../error.js";
import { describe } from "../settings.js";
import { refuseBinary } from "./other-files.js";
import { checkSize } from "./refusals.js";

export const MAX_BYTES = 64_000_000;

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

function decodeBytes(bytes: Uint8Array, expected: string): string {
  refuseBinary(bytes, expected);
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder("windows-1252").decode(bytes);
    return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS.charAt(control.charCodeAt(0) - 0x80));
  }
}

function textOf(file: unknown, expected: string): string {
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
    expected,
  );
}

/** A file's text, with no byte-order mark and with `\n` for every line end. A refusal says what was `expected`. */
export function decode(file: unknown, expected = "text"): string {
  return textOf(file, expected)
    .replace(/^\ufeff/, "")
    .replace(/\r\n?/g, "\n");
}
