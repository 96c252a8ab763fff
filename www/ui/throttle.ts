/** Wraps `draw` so that it runs a few times a second at most, and once more after the last call. */
export function throttled(draw: () => void): { request(): void; flush(): void; stop(): void } {
  let timer: ReturnType<typeof setTimeout> | undefined;
  function stop(): void {
    clearTimeout(timer);
    timer = undefined;
  }
  function flush(): void {
    stop();
    draw();
  }
  return {
    request(): void {
      timer ??= setTimeout(flush, 250);
    },
    flush,
    stop,
  };
}
