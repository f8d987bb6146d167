import { sweep } from "../support/sweep.mjs";

sweep("a command", ["a plain write", "a write with verifyLogin"]);
