import { sweep } from "../support/sweep.mjs";

sweep("OpenSSH");
