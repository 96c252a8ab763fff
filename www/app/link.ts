// A link is "v1/<view>", then optionally "/" and its content: JSON, zlib-compressed, in base64url.
import { savedObject } from "../ui/saved.js";

export interface Link {
  view: string;
  experiment?: unknown;
  /** The view's own state. */
  state?: unknown;
}

/** In characters. Chat programs and some browsers cut longer addresses. */
export const maxLinkLength = 32_000;
/** In bytes of JSON, after decompression. */
export const maxLinkContent = 1_000_000;

async function pack(json: Blob): Promise<string> {
  const stream = json.stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const binary = Array.from(bytes, (byte: number): string => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Gives `undefined` as soon as the content passes its limit. */
async function unpack(text: string): Promise<string | undefined> {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(binary, (character: string): number => character.charCodeAt(0));
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const decoder = new TextDecoder();
  let [json, size] = ["", 0];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length;
    if (size > maxLinkContent) return void reader.cancel().catch((): void => {});
    json += decoder.decode(chunk.value, { stream: true });
  }
  return json;
}

/** Gives `undefined` when the content is too large for a link. */
export async function encodeLink({ view, experiment, state }: Link): Promise<string | undefined> {
  if (experiment === undefined && state === undefined) return `v1/${view}`;
  const json = new Blob([JSON.stringify({ experiment, state })]);
  if (json.size > maxLinkContent) return undefined;
  const link = `v1/${view}/${await pack(json)}`;
  return link.length <= maxLinkLength ? link : undefined;
}

/** Takes a whole address too. Throws an error that says what is wrong with the link. */
export async function decodeLink(address: string): Promise<Link> {
  const link = address.slice(address.indexOf("#") + 1);
  if (link.length > maxLinkLength) throw new Error(`it is longer than ${maxLinkLength} characters`);
  const [, version, view, packed] = /^v(\d{1,6})\/([a-z]+)(?:\/(.*))?$/.exec(link) ?? [];
  if (view === undefined) throw new Error("it is not in the form of this page's links");
  if (version !== "1") throw new Error(`it has version ${version}, and this page reads version 1`);
  if (!packed) return { view };

  let content: unknown;
  try {
    const json = await unpack(packed);
    content = json === undefined ? undefined : JSON.parse(json);
  } catch {
    throw new Error("it was cut short or changed on its way here");
  }
  if (content === undefined) throw new Error(`it unpacks to more than ${maxLinkContent} bytes`);
  const { experiment, state } = savedObject(content, "its content");
  return { view, experiment, state };
}
