import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { firefoxOptions, required } from "../../scripts/browsers.js";
import { firstMatch } from "./process.js";

const PATIENCE = 120_000;

/**
 * A headless Firefox, driven by plain WebDriver calls. Close it when done.
 * `evaluate(fn, ...args)` runs a function, async or not, in the page. Arguments and result are JSON.
 */
export async function launchFirefox() {
  const driver = spawn(required("geckodriver"), ["--port", "0", "--websocket-port", "0"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const [, address] = await firstMatch(driver, /Listening on (\S+)\s/);

  async function send(method, path, body) {
    const response = await fetch(`http://${address}${path}`, {
      method,
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`Firefox: ${value.error}: ${value.message}`);
    return value;
  }

  const alwaysMatch = { "moz:firefoxOptions": firefoxOptions(), timeouts: { script: PATIENCE } };
  const { sessionId } = await send("POST", "/session", { capabilities: { alwaysMatch } }).catch((error) => {
    driver.kill();
    throw error;
  });
  const session = `/session/${sessionId}`;

  const evaluate = (fn, ...args) =>
    send("POST", `${session}/execute/sync`, { script: `return (${fn})(...arguments);`, args });

  return {
    evaluate,
    goto: (url) => send("POST", `${session}/url`, { url: String(url) }),
    /** Evaluates until the result is truthy, and returns it. */
    async waitFor(fn, ...args) {
      for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await setTimeout(100)) {
        const value = await evaluate(fn, ...args);
        if (value) return value;
      }
      throw new Error(`Firefox: timed out waiting for ${fn}`);
    },
    screenshot: async () => Buffer.from(await send("GET", `${session}/screenshot`), "base64"),
    async close() {
      await send("DELETE", session).finally(() => driver.kill());
      if (driver.exitCode === null && driver.signalCode === null) await once(driver, "exit");
    },
  };
}
