import { examine } from "./examine.js";
import { survey } from "./landscape.js";

export const geometryJobs = { examine, survey };
