import type { View } from "./view.js";

interface Entry {
  label: string;
  /** Whether the view shows the shared experiment, which its links then hold. */
  usesExperiment?: true;
  /** Whether it opens when a file is dropped or pasted on the page. One view may. */
  takesFiles?: true;
  load(): Promise<{ view: View<unknown> }>;
}

/** The views, in the order of the page's tabs. The page fetches each when it is first opened. */
export const views = {
  experiment: { label: "Experiment", usesExperiment: true, load: () => import("./experiment/view.js") },
  lab: { label: "Lab", usesExperiment: true, load: () => import("./lab/view.js") },
  seeds: { label: "Many seeds", usesExperiment: true, load: () => import("./seeds/view.js") },
  geometry: { label: "Geometry", load: () => import("./geometry/view.js") },
  lessons: { label: "Lessons", load: () => import("./lessons/view.js") },
  paper: { label: "Paper", load: () => import("./paper/view.js") },
} as const satisfies Record<string, Entry>;

export type ViewName = keyof typeof views;

export const viewNames = Object.keys(views) as ViewName[];

export const fileView = viewNames.find((name: ViewName): boolean => "takesFiles" in views[name]);

export function usesExperiment(name: ViewName): boolean {
  return "usesExperiment" in views[name];
}
