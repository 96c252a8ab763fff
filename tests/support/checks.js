import assert from "node:assert/strict";
import { inspect } from "node:util";
import { createContext, Script } from "node:vm";
import { GeodpcError } from "geodpc";

export function assertRefused(action, code, message) {
  assert.throws(action, (error) => {
    assert.ok(error instanceof GeodpcError, error);
    assert.match(error.message, message);
    assert.equal(error.code, code, error.message);
    return true;
  });
}

/** Every entry is within `tolerance`, relative to the largest expected entry or to `floor`. */
export function assertClose(actual, expected, tolerance, floor = 0) {
  const [got, wanted] = [actual, expected].map((value) => [value].flat(2));
  assert.equal(got.length, wanted.length);
  const scale = Math.max(floor, ...wanted.map(Math.abs));
  const error = Math.max(...got.map((value, i) => Math.abs(value - wanted[i])));
  assert.ok(error <= tolerance * scale, `off by ${error} at a scale of ${scale}`);
}

/** The path to the first number in a result that is not finite. */
function notFinite(value, path = "result") {
  if (typeof value === "number") return Number.isFinite(value) ? undefined : `${path} is ${value}`;
  if (typeof value !== "object" || value === null) return undefined;
  for (const [key, entry] of Object.entries(value)) {
    const found = notFinite(entry, `${path}.${key}`);
    if (found) return found;
  }
  return undefined;
}

const watched = { script: new Script("action()"), context: createContext({}) };

/** The test runner cannot interrupt a loop that never yields, but a script's timeout can. */
function unlessHung(action) {
  watched.context.action = action;
  return watched.script.runInContext(watched.context, { timeout: 120_000 });
}

/** Any input at all gives finite numbers or a GeodpcError. Returns whether it was accepted. */
export function survives(action, input) {
  const shown = () => inspect(input, { depth: 4, maxArrayLength: 8, maxStringLength: 2000 });
  let result;
  try {
    result = unlessHung(action);
  } catch (error) {
    if (error instanceof GeodpcError && error.code && error.message) return false;
    assert.fail(`${error?.stack ?? inspect(error)}\nfor ${shown()}`);
  }
  const found = notFinite(result);
  if (found) assert.fail(`${found} for ${shown()}`);
  return true;
}
