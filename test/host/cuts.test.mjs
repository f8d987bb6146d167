import { cutTests } from "../support/cuts.mjs";

cutTests();
