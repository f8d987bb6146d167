// The SDK logs the engine's answers with their secrets in clear, and `--json`, `--debug` and the event log show that.
import { createRequire } from "node:module";
import { RegisterResourceResponse, ResourceInvokeRequest } from "@pulumi/pulumi/proto/resource_pb";
import { getMonitor } from "@pulumi/pulumi/runtime/settings";
import { TYPE_PREFIX } from "../names";
import { holdOpen } from "./sdk";

type Struct = NonNullable<ReturnType<ResourceInvokeRequest["getArgs"]>>;

const fromSdk = createRequire(require.resolve("@pulumi/pulumi"));

// The answer for a resource of ours is logged as its URN alone.
const answers = RegisterResourceResponse.prototype;
const { toString: inFull } = answers as { toString: (this: RegisterResourceResponse) => string };
answers.toString = function (this: RegisterResourceResponse) {
  return this.getUrn().includes(TYPE_PREFIX) ? this.getUrn() : inFull.call(this);
};

/** Calls a function of the engine, like `pulumi.runtime.invoke`. */
export function invokeUnlogged(token: string, args: Record<string, string>): Promise<Struct | undefined> {
  const { Struct } = fromSdk("google-protobuf/google/protobuf/struct_pb") as {
    Struct: { fromJavaScript(value: object): Struct };
  };
  const request = new ResourceInvokeRequest();
  request.setTok(token);
  request.setArgs(Struct.fromJavaScript(args));
  const release = holdOpen();
  return new Promise<Struct | undefined>((resolve, reject) => {
    const monitor = getMonitor();
    if (!monitor) return reject(new Error("The engine has gone."));
    monitor.invoke(request, (error, response) => {
      const failure = error?.details ?? response?.getFailuresList()[0]?.getReason();
      if (failure === undefined) resolve(response.getReturn());
      else reject(new Error(failure));
    });
  }).finally(release);
}
