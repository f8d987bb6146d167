import * as pulumi from "@pulumi/pulumi";
import type { Props } from "./prepare";

export interface Declaration {
  args: Props;
  opts: pulumi.CustomResourceOptions;
}

/**
 * Lets `last` see a resource after all its transformations, and give its final options. They run inside Pulumi's
 * constructor, the parent's last, so this joins the end of the parent's list for one call.
 */
export function afterTransformations(
  type: string,
  name: string,
  opts: pulumi.ResourceOptions,
  last: (final: Declaration) => pulumi.ResourceOptions,
): void {
  const parent = (opts.parent ?? pulumi.runtime.getStackResource()) as
    { __transformations?: pulumi.ResourceTransformation[] } | undefined;
  const inherited = parent?.__transformations;
  if (!parent || (inherited?.length ?? 0) + (opts.transformations?.length ?? 0) === 0) return;
  const spy: pulumi.ResourceTransformation = (resource) => {
    parent.__transformations = parent.__transformations?.filter((other) => other !== spy);
    if (resource.type !== type || resource.name !== name) return undefined;
    return { props: resource.props, opts: last({ args: resource.props, opts: resource.opts }) };
  };
  parent.__transformations = [...(inherited ?? []), spy];
}
