// Users' state names this entry point and its export, so neither may ever change. It is not for direct use.
import { lifecycle } from "./lifecycle";
import { Printer } from "./report/printer";
import { Run } from "./run/run";

export const provider = lifecycle(new Run(new Printer((text) => process.stdout.write(text))));
