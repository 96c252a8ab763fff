// A serial port with a board on it, written from the protocols' descriptions and not from the page's code.

/**
 * Runs in the page before its scripts. `window.board` has what the board was last told, and takes a `fault`
 * and a `temperature`. Every command also goes to localStorage, where it outlives the page.
 */
export function emulatePort(firmware) {
  const board = { heaters: [0, 0], temperature: 21, commands: [], times: [], isOpen: false };
  window.board = board;
  const later = setTimeout.bind(window);
  let incoming;

  function tclab(word, value) {
    const heater = ["Q1", "Q2"].indexOf(word);
    if (heater >= 0) board.heaters[heater] = Number(value);
    if (word === "X") board.heaters = [0, 0];
    const answers = { VER: "TCLab Firmware 2.0.1", X: "Stop", T1: board.temperature.toFixed(2), T2: "21.00" };
    return heater >= 0 ? Number(value).toFixed(2) : answers[word];
  }

  function arduino(word, value) {
    if (word === "HELLO") return "GEODPC 1 pump / level";
    if (word === "OFF") [board.heaters, board.tripped] = [[0, 0], false];
    if (board.tripped) return "TRIPPED";
    if (word === "SET") board.heaters[0] = Number(value);
    return word === "GET" ? board.temperature.toFixed(4) : "OK";
  }

  /** In two pieces, as a serial driver may hand a line over. */
  function say(text) {
    const bytes = new TextEncoder().encode(`${text}\r\n`);
    for (const piece of [bytes.slice(0, 2), bytes.slice(2)]) incoming?.enqueue(piece);
  }

  function hear(command) {
    board.commands.push(command);
    board.times.push(performance.now());
    const answer = { tclab, arduino }[firmware](...command.split(" "));
    localStorage.setItem("heaters", board.heaters.join());
    if (board.fault !== "silent") later(() => say(board.fault === "garbled" ? "2\u0001#.x" : answer), 1);
  }

  board.unplug = () => {
    incoming.error(new DOMException("The device has been lost.", "NetworkError"));
    incoming = undefined;
  };

  const port = {
    async open({ baudRate }) {
      if (board.isOpen) throw new DOMException("The port is already open.", "InvalidStateError");
      Object.assign(board, { isOpen: true, baudRate });
      port.readable = new ReadableStream({
        start(controller) {
          incoming = controller;
        },
        cancel() {
          incoming = undefined;
        },
      });
      port.writable = new WritableStream({
        write(bytes) {
          if (!incoming) throw new DOMException("The device has been lost.", "NetworkError");
          for (const command of new TextDecoder().decode(bytes).trim().split("\r\n")) hear(command);
        },
      });
      say("noise from the boot loader");
    },
    async close() {
      if (port.readable.locked || port.writable.locked) throw new TypeError("Cannot close a locked port");
      board.isOpen = false;
    },
  };
  Object.defineProperty(navigator, "serial", { value: { requestPort: async () => port } });
}
