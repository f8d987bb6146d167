// The program and the provider must agree on these, and a program loads nothing of the provider.

export const TYPE_PREFIX = "pulumi-nodejs:dynamic/lineinfile:";

/** The parts of a connection or of `become` that are always secrets. */
export const CREDENTIALS = ["password", "privateKey", "privateKeyPassword"];

/** The key that marks a value as one of Pulumi's own, such as a secret. */
export const SIGNATURE = "4dabf18193072939515e22adb298388d";
