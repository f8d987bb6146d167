// The engine hands a parent's retainOnDelete down, and tells nobody. The SDK keeps no resource's options either, so that
// one is noted on its way to the engine. If a later SDK hides any of this, only a resource's own option is seen.
import * as pulumi from "@pulumi/pulumi";
import { RegisterResourceRequest } from "@pulumi/pulumi/proto/resource_pb";
import { resolved } from "./prepare";
import { qualifiedName } from "./urn";

/** By run of a program, and by qualified name: the option, where it was given. */
const given = new WeakMap<object, Map<string, boolean>>();

const requests = RegisterResourceRequest.prototype;
const { setRetainondelete: set } = requests as {
  setRetainondelete: (this: RegisterResourceRequest, value: boolean) => RegisterResourceRequest;
};
requests.setRetainondelete = function (this: RegisterResourceRequest, value: boolean) {
  const run = pulumi.runtime.getStackResource();
  const name = qualifiedName(this.getType(), this.getName(), this.getParent());
  if (run) given.set(run, (given.get(run) ?? new Map<string, boolean>()).set(name, value));
  return set.call(this, value);
};

/** A resource's own retainOnDelete, or else that of its nearest ancestor that has one. It waits for the parent. */
export async function isRetained({ retainOnDelete, parent }: pulumi.ResourceOptions): Promise<boolean | undefined> {
  if (retainOnDelete !== undefined || !parent) return retainOnDelete;
  const [, , ...qualified] = (await resolved<string>(parent.urn))?.split("::") ?? [];
  return isRetained({
    retainOnDelete: given.get(pulumi.runtime.getStackResource() ?? given)?.get(qualified.join("::")),
    parent: (parent as { __parentResource?: pulumi.Resource }).__parentResource,
  });
}
