import { chromium } from "playwright-core";
import { chromiumFlags, required } from "../../scripts/browsers.js";

/** A Playwright browser on the machine's own Chromium. Close it when done. */
export function launchChromium() {
  return chromium.launch({ executablePath: required("chromium"), args: chromiumFlags });
}
