import { ARRAY, FLOAT, FLOAT_BYTES, HEADER_BYTES, MAP, NIL, TEXT, TRUE } from "./markers.js";

const decoder: TextDecoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The plain data in a message from the crate. */
export function decode(bytes: Uint8Array): unknown {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;

  function value(): unknown {
    const start = at;
    const marker = view.getUint8(start);
    if (marker === FLOAT) {
      at += FLOAT_BYTES;
      return view.getFloat64(start + 1);
    }
    if (marker !== ARRAY && marker !== MAP && marker !== TEXT) {
      at += 1;
      return marker === NIL ? null : marker === TRUE;
    }
    const length = view.getUint32(start + 1);
    at += HEADER_BYTES;
    if (marker === ARRAY) return items(length);
    if (marker === MAP) return fields(length);
    at += length;
    return decoder.decode(bytes.subarray(at - length, at));
  }

  function items(length: number): unknown[] {
    // Growing by `push` would reserve room for 17 entries in each row of a signal.
    const array: unknown[] = new Array(length);
    for (let i = 0; i < length; i++) array[i] = value();
    return array;
  }

  function fields(length: number): Record<string, unknown> {
    const object: Record<string, unknown> = {};
    for (let i = 0; i < length; i++) object[value() as string] = value();
    return object;
  }

  return value();
}
