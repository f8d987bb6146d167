import { sweep } from "../support/sweep.mjs";

sweep("a command", /^a plain write|verifyLogin: a cut/);
