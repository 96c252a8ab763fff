import type { Excitation, Experiment, IdentifySettings } from "geodpc";

export function isSimulated({ recordings, behavior }: Experiment): boolean {
  return !recordings && !behavior;
}

export function withData(draft: Experiment, data: Excitation): Experiment {
  return { ...draft, data: { ...draft.data, ...data } };
}

export function withIdentify(draft: Experiment, identify: IdentifySettings): Experiment {
  return { ...draft, identify: { ...draft.identify, ...identify } };
}
