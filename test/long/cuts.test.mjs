// These take two minutes, because the system's ssh always waits for a host that may be booting.
import { describe } from "node:test";
import { cutTests } from "../support/cuts.mjs";
import { needs } from "../support/needs.mjs";
import { overSystemSsh } from "../support/ways.mjs";

describe("over the system's ssh", needs("sshd", "ssh"), () => cutTests(overSystemSsh));
