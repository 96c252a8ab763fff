import { jobs } from "../views/jobs.js";
import { serve } from "../workers/serve.js";

serve(jobs);
