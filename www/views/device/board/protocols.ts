import { garbled, type Line } from "./line.js";

type Asker = Pick<Line, "ask">;

/** What a board says about itself. */
export interface Identity {
  name: string;
  inputs: string[];
  outputs: string[];
}

/** How to talk to one kind of board. Each call rejects, with a sentence for the user, on a wrong answer. */
export interface Protocol {
  /** The command that turns every input of the plant off. */
  off: string;
  /** What the board takes, where the protocol fixes it. */
  range?: readonly [number, number];
  /** Whether the board turns itself off when the host goes quiet. */
  hasWatchdog: boolean;
  greet(line: Asker): Promise<Identity>;
  /** Makes sure that `off` was obeyed. */
  confirmOff(line: Asker): Promise<void>;
  read(line: Asker, outputs: number): Promise<number[]>;
  write(line: Asker, inputs: readonly number[]): Promise<void>;
}

const mostChannels = 8;

function numbersIn(answer: string, count: number, command: string): number[] {
  const words = answer.split(/\s+/);
  const values = words.map(Number);
  const isNumber = (word: string): boolean => /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(word);
  if (words.length === count && words.every(isNumber) && values.every(Number.isFinite)) return values;
  throw garbled(answer, command);
}

async function expect(line: Asker, command: string, pattern: RegExp): Promise<RegExpExecArray> {
  const answer = await line.ask(command);
  const match = pattern.exec(answer);
  if (!match) throw garbled(answer, command);
  return match;
}

/** What the TCLab's sensors can give, in °C. They read the lower end when a lead is loose. */
const sensorRange = [-40, 280] as const;

export const tclab: Protocol = {
  off: "X",
  range: [0, 100],
  hasWatchdog: false,
  async greet(line: Asker): Promise<Identity> {
    const [name] = await expect(line, "VER", /^[\x20-\x7e]{1,80}$/);
    return { name, inputs: ["Q1", "Q2"], outputs: ["T1", "T2"] };
  },
  confirmOff: (line: Asker): Promise<void> => tclab.write(line, [0, 0]),
  async read(line: Asker): Promise<number[]> {
    const values: number[] = [];
    for (const sensor of ["T1", "T2"]) {
      const [value = 0] = numbersIn(await line.ask(sensor), 1, sensor);
      if (value < sensorRange[0] || value > sensorRange[1]) {
        throw new Error(`${sensor} read ${value} °C, which a working sensor cannot give.`);
      }
      values.push(value);
    }
    return values;
  },
  async write(line: Asker, inputs: readonly number[]): Promise<void> {
    for (const [i, value] of inputs.entries()) {
      const command = `Q${i + 1} ${value}`;
      const answer = await line.ask(command);
      // Some firmware echoes a whole number.
      if (Math.abs((numbersIn(answer, 1, command)[0] ?? 0) - value) >= 1) throw garbled(answer, command);
    }
  },
};

async function askLive(line: Asker, command: string): Promise<string> {
  const answer = await line.ask(command);
  if (answer !== "TRIPPED") return answer;
  throw new Error(
    "The board turned itself off: it was restarted, or its watchdog heard nothing for too long.",
  );
}

/** The protocol of sketch.ino, which docs/hardware.md describes. */
export const plain: Protocol = {
  off: "OFF",
  hasWatchdog: true,
  async greet(line: Asker): Promise<Identity> {
    const names = String.raw`([\w.-]{1,24}(?: [\w.-]{1,24}){0,${mostChannels - 1}})`;
    const [answer, set = "", read = ""] = await expect(
      line,
      "HELLO",
      new RegExp(`^GEODPC 1 ${names} / ${names}$`),
    );
    const [inputs, outputs] = [set.split(" "), read.split(" ")];
    const distinct = new Set(["time", "late", ...inputs, ...outputs].map((name) => name.toLowerCase()));
    if (distinct.size < inputs.length + outputs.length + 2) {
      throw new Error(`The board’s channels need distinct names, other than time and late: “${answer}”.`);
    }
    return { name: "Arduino", inputs, outputs };
  },
  async confirmOff(line: Asker): Promise<void> {
    await expect(line, "OFF", /^OK$/);
  },
  read: async (line: Asker, outputs: number): Promise<number[]> =>
    numbersIn(await askLive(line, "GET"), outputs, "GET"),
  async write(line: Asker, inputs: readonly number[]): Promise<void> {
    const command = `SET ${inputs.join(" ")}`;
    const answer = await askLive(line, command);
    if (answer === "RANGE")
      throw new Error(`The board refused ${command}: the limits here are wider than its own.`);
    if (answer !== "OK") throw garbled(answer, command);
  },
};
