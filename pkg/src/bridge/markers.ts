// The first byte of each MessagePack form that the crate speaks. src/host/mod.rs describes the messages.
export const NIL: number = 0xc0;
export const FALSE: number = 0xc2;
export const TRUE: number = 0xc3;
export const EXTENSION: number = 0xc9;
export const FLOAT: number = 0xcb;
export const TEXT: number = 0xdb;
export const ARRAY: number = 0xdd;
export const MAP: number = 0xdf;

/** The bytes of a marker with its number, and of one with its length. */
export const FLOAT_BYTES: number = 9;
export const HEADER_BYTES: number = 5;
