// The link format, written independently of the page's own code.
import { deflateSync, inflateSync } from "node:zlib";

export function linkTo(view, content) {
  const text = typeof content === "string" ? content : JSON.stringify(content);
  return `#v1/${view}/${deflateSync(text).toString("base64url")}`;
}

export function contentOf(link) {
  return JSON.parse(inflateSync(Buffer.from(link.split("/").at(-1), "base64url")));
}
