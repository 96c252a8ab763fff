import { startPage } from "../app/page.js";
import { inlineEngine } from "./inline.js";

startPage(inlineEngine);
