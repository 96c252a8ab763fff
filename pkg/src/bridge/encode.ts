import { opaqueKind, type Property, propertiesOf } from "../objects.js";
import {
  ARRAY,
  EXTENSION,
  FALSE,
  FLOAT,
  FLOAT_BYTES,
  HEADER_BYTES,
  MAP,
  NIL,
  TEXT,
  TRUE,
} from "./markers.js";

/** No format nests this deep, so a deeper value refers to itself. */
const MAX_DEPTH: number = 16;
/** The stated limit on the entries of one argument. */
const MAX_ENTRIES: number = 20_000_000;

// The types of extension, which stand in for what is no data.
const LEFT_OUT: number = 0;
const FOREIGN: number = 1;
const UNREADABLE: number = 2;
const TOO_LARGE: number = 3;

const encoder: TextEncoder = new TextEncoder();

/** An incidental property, with its path from the argument down, such as `.limits.u.span`. */
export interface Guess extends Property {
  path: string;
}

/** A call's arguments as bytes. Nothing is refused here: the crate knows what each place expects. */
export class Message {
  /** The incidental properties that were written in case they are options. */
  readonly guesses: Guess[] = [];
  readonly #helpers: readonly Property[];
  readonly #path: (string | number)[] = [];
  #bytes: Uint8Array = new Uint8Array(1024);
  #view: DataView = new DataView(this.#bytes.buffer);
  #length: number = 0;
  #entries: number = 0;
  /** Set at a fault that the crate will not read past. */
  #ended: boolean = false;

  /** `helpers` are properties to leave out. */
  constructor(values: readonly unknown[], helpers: readonly Property[] = []) {
    this.#helpers = helpers;
    for (const value of values) {
      this.#entries = 0;
      if (!this.#ended) this.#guarded((): void => this.#value(value));
    }
  }

  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  /** A getter or a proxy may throw. What `write` had written then gives way to a complaint. */
  #guarded(write: () => void): void {
    const start = this.#length;
    try {
      write();
    } catch {
      this.#length = start;
      this.#end(UNREADABLE, "throws when it is read; expected plain data");
    }
  }

  #value(value: unknown): void {
    if (typeof value === "number") this.#number(value);
    else if (typeof value === "string") this.#text(value);
    else if (typeof value === "boolean") this.#marker(value ? TRUE : FALSE, 1);
    else if (value === null) this.#marker(NIL, 1);
    else if (value === undefined) this.#text("", LEFT_OUT);
    else if (typeof value !== "object") this.#text(`a ${typeof value}`, FOREIGN);
    else if (this.#path.length >= MAX_DEPTH) this.#end(TOO_LARGE, "is nested too deeply, or holds itself");
    else if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
      this.#items(value as ArrayLike<unknown>);
    } else this.#fields(value);
  }

  #items(items: ArrayLike<unknown>): void {
    const { length } = items;
    if (!this.#spend(length)) return;
    this.#header(ARRAY, length);
    for (let i = 0; i < length && !this.#ended; i++) {
      const item = items[i];
      if (typeof item === "number") this.#number(item);
      else {
        this.#path.push(i);
        this.#value(item);
        this.#path.pop();
      }
    }
  }

  #fields(object: object): void {
    const kind = opaqueKind(object);
    if (kind) {
      this.#text(kind, FOREIGN);
      return;
    }
    const properties = propertiesOf(object).filter(
      ({ key, owner }): boolean => !this.#helpers.some((one) => one.key === key && one.owner === owner),
    );
    if (!this.#spend(properties.length)) return;
    const header = this.#header(MAP, 0);
    let count = 0;
    for (const property of properties) {
      if (!this.#ended && this.#field(object, property)) count++;
    }
    this.#view.setUint32(header + 1, count);
  }

  /** Writes nothing, and returns false, for a field that is `undefined`. */
  #field(object: object, property: Property): boolean {
    const [start, depth] = [this.#length, this.#path.length];
    this.#path.push(property.key);
    if (property.incidental) {
      const steps = this.#path.map((step): string => (typeof step === "number" ? `[${step}]` : `.${step}`));
      this.guesses.push({ ...property, path: steps.join("") });
    }
    this.#text(property.key);
    this.#guarded((): void => {
      const value: unknown = Reflect.get(object, property.key);
      if (value === undefined) this.#length = start;
      else this.#value(value);
    });
    this.#path.length = depth;
    return this.#length > start;
  }

  #spend(entries: number): boolean {
    this.#entries += entries;
    if (this.#entries <= MAX_ENTRIES) return true;
    this.#end(TOO_LARGE, `brings the argument over the limit of ${MAX_ENTRIES} entries`);
    return false;
  }

  #end(type: number, complaint: string): void {
    this.#text(complaint, type);
    this.#ended = true;
  }

  #number(value: number): void {
    const at = this.#marker(FLOAT, FLOAT_BYTES);
    this.#view.setFloat64(at + 1, value);
  }

  #text(text: string, extension?: number): void {
    const bytes = encoder.encode(text);
    this.#header(extension === undefined ? TEXT : EXTENSION, bytes.length);
    if (extension !== undefined) this.#marker(extension, 1);
    const at = this.#claim(bytes.length);
    this.#bytes.set(bytes, at);
  }

  #header(marker: number, length: number): number {
    const at = this.#marker(marker, HEADER_BYTES);
    this.#view.setUint32(at + 1, length);
    return at;
  }

  #marker(marker: number, size: number): number {
    const at = this.#claim(size);
    this.#bytes[at] = marker;
    return at;
  }

  /** Makes room for `size` more bytes, and returns where they start. */
  #claim(size: number): number {
    const at = this.#length;
    if (at + size > this.#bytes.length) {
      const bytes = new Uint8Array(2 * (at + size));
      bytes.set(this.#bytes);
      [this.#bytes, this.#view] = [bytes, new DataView(bytes.buffer)];
    }
    this.#length = at + size;
    return at;
  }
}
