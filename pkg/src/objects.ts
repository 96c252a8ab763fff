// What counts as an object of options, and which of its properties are meant.

/** A property that an object has, itself or by inheritance. */
export interface Property {
  key: string;
  /** The object or the prototype that declares it. */
  owner: object;
  /** A class's method, or a getter beside plain fields: an option if it has an option's name, else a helper. */
  incidental: boolean;
}

function tagOf(object: object): string {
  return Object.prototype.toString.call(object).slice("[object ".length, -1);
}

/** `Object.prototype`, of this realm or another. */
function isRoot(object: object): boolean {
  return Object.getPrototypeOf(object) === null && Object.hasOwn(object, "isPrototypeOf");
}

/** Every property that `object[key]` would find, short of those that all objects have. */
export function propertiesOf(object: object): Property[] {
  const found = new Map<string, { owner: object; kind: "field" | "hidden" | "method" }>();
  for (let owner: object | null = object; owner && !isRoot(owner); owner = Object.getPrototypeOf(owner)) {
    for (const key of Object.getOwnPropertyNames(owner)) {
      const { enumerable, value } = Object.getOwnPropertyDescriptor(owner, key) ?? {};
      if (found.has(key) || (key === "constructor" && owner !== object)) continue;
      const method = typeof value === "function" && !(enumerable && owner === object);
      found.set(key, { owner, kind: method ? "method" : enumerable ? "field" : "hidden" });
    }
  }
  const kinds = new Set([...found.values()].map(({ kind }): string => kind));
  const meant = ["field", "hidden", "method"].find((kind: string): boolean => kinds.has(kind));
  return [...found].map(([key, { owner, kind }]): Property => ({ key, owner, incidental: kind !== meant }));
}

/** Names an object that keeps its content elsewhere than in properties, such as "a Map". */
export function opaqueKind(object: object): string | undefined {
  if (typeof (object as { then?: unknown }).then === "function") return "a Promise";
  const tag = tagOf(object);
  const special = (tag !== "Object" && tag !== "Module") || Symbol.iterator in object;
  // A class of the user's may have a tag or an iterator, and plain fields all the same.
  if (!special || (Object.keys(object).length > 0 && !/^(Weak)?(Map|Set)$|^String$/.test(tag)))
    return undefined;
  return tag === "Object" ? "an iterable" : `${/^[AEIO]/.test(tag) ? "an" : "a"} ${tag}`;
}
