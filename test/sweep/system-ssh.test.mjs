import { sweep } from "../support/sweep.mjs";

sweep("the system's ssh", /^a plain write|verifyLogin: a cut/);
