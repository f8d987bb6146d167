import { sweep } from "../support/sweep.mjs";

sweep("Dropbear with BusyBox");
