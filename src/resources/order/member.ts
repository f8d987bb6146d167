import * as pulumi from "@pulumi/pulumi";
import { isPending, type Props, resolved } from "../prepare";

/** A resource, as the order sees it. */
export class Member {
  /** The members of its file that are not done, in the order declared. Undefined until its file is known. */
  queue: Member[] | undefined;
  /** Set while it is held back: lets it go. */
  release: (() => void) | undefined;
  /** Unset if its constructor has thrown. */
  exists = false;
  isDone = false;
  heldTicks = 0;
  /** Something has asked for one of its outputs. Until then, nothing can be waiting for it. */
  isAwaited = false;
  /** It has been found waiting for something unseen, so the next wait for it is short. */
  hasStalled = false;
  /** What its `dependsOn` names, as far as that is known yet. */
  readonly needs: pulumi.Resource[] = [];

  constructor(
    readonly name: string,
    readonly number: number,
    dependsOn: unknown,
  ) {
    this.addNeeds(dependsOn);
  }

  /** Every way to depend on a resource, `parent` and `dependsOn` too, goes through one of its outputs. */
  watch(resource: pulumi.Resource): void {
    this.exists = true;
    const spy: ProxyHandler<object> = {
      get: (output, property): unknown => ((this.isAwaited = true), Reflect.get(output, property)),
    };
    for (const [name, value] of Object.entries(resource)) {
      if (pulumi.Output.isInstance(value)) (resource as unknown as Props)[name] = new Proxy(value, spy);
    }
  }

  private addNeeds(input: unknown): void {
    if (Array.isArray(input)) for (const one of input) this.addNeeds(one);
    else if (pulumi.Resource.isInstance(input)) this.needs.push(input);
    else if (isPending(input)) void resolved(input).then((value) => this.addNeeds(value));
  }
}
