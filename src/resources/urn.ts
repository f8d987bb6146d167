const ROOT_TYPE = "pulumi:pulumi:Stack";

/** The part of a URN that follows the stack and the project. */
export function qualifiedName(type: string, name: string, parentUrn = ""): string {
  const [, , outer = ROOT_TYPE] = parentUrn.split("::");
  return `${outer === ROOT_TYPE ? type : `${outer}$${type}`}::${name}`;
}
