/** The first match of `pattern` in what a child process prints. Rejects if the process ends first. */
export function firstMatch(child, pattern) {
  return new Promise((resolve, reject) => {
    let printed = "";
    child.stdout.on("data", (chunk) => {
      printed += chunk;
      const match = pattern.exec(printed);
      if (match) resolve(match);
    });
    child.on("error", reject);
    child.on("exit", (code) => reject(new Error(`${child.spawnfile} ended with ${code}: ${printed}`)));
  });
}
