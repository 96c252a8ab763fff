import * as api from "geodpc";
import { defineElement } from "../app/element.js";
import { inlineEngine } from "./inline.js";

async function init(): Promise<void> {
  return api.init(await inlineEngine.wasm());
}

Object.assign(globalThis, { geodpc: { ...api, init } });
defineElement(inlineEngine);
