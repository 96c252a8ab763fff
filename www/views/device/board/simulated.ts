// A TCLab that exists only here. It answers the real one's commands, by its makers' model of it.
import type { Clock } from "./clock.js";
import type { Line } from "./line.js";

const ambient = 21;
/** Degrees a second for each percent of a heater's power. */
const heating = [200 / 5720, 100 / 5720] as const;
/** Time constants, in seconds: a heater to the air, to the other heater, and to its sensor. */
const [toAir, toOther, toSensor] = [20, 100, 140];
const sensorNoise = 0.043;
const sensorStep = 0.3223;
/** Of the integration, in seconds. */
const longestStep = 0.2;

function gaussian(): number {
  return Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
}

export class SimulatedTclab implements Line {
  readonly #clock: Clock;
  readonly #halves = heating.map((gain: number) => ({ gain, power: 0, heater: ambient, sensor: ambient }));
  #time: number;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#time = clock.now();
  }

  async ask(command: string): Promise<string> {
    return this.#answer(command);
  }

  tell(command: string): void {
    this.#answer(command);
  }

  clear(): void {}

  async close(): Promise<void> {}

  #answer(command: string): string {
    this.#advance();
    const [word = "", value] = command.split(" ");
    const half = this.#halves[Number(word[1]) - 1];
    if (half && word[0] === "Q") {
      half.power = Math.min(100, Math.max(0, Number(value)));
      return half.power.toFixed(2);
    }
    if (half)
      return (sensorStep * Math.round((half.sensor + sensorNoise * gaussian()) / sensorStep)).toFixed(2);
    if (word === "VER") return "Simulated TCLab";
    for (const one of this.#halves) one.power = 0;
    return "Stop";
  }

  #advance(): void {
    const elapsed = this.#clock.now() - this.#time;
    const steps = Math.ceil(elapsed / longestStep);
    for (let step = 0; step < steps; step++) {
      const others = this.#halves.map(({ heater }): number => heater).reverse();
      this.#halves.forEach((half, i): void => {
        const { gain, power, heater, sensor } = half;
        const flow = gain * power + (ambient - heater) / toAir + ((others[i] ?? 0) - heater) / toOther;
        half.heater += (flow * elapsed) / steps;
        half.sensor += (((heater - sensor) / toSensor) * elapsed) / steps;
      });
    }
    this.#time += elapsed;
  }
}
