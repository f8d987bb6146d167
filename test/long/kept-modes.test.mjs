// A mode that is to outlive its resource, and a neighbour that sets it too. The kept line may be a secret.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { Deployment } from "../support/deployment.mjs";
import { scratch } from "../support/scratch.mjs";

const WAYS = { kept: { onDestroy: "keep" }, retained: { isRetained: true } };
const ORDERS = [(names) => names, (names) => names.toReversed()];
const ENDS = [(deployment) => deployment.up({}), ...ORDERS.map((order) => (deployment) => deployment.destroy(order))];
/** Of the keeper and its neighbour: the option, and the mode that the keeper alone gives a file of 0644. */
const MODES = [
  ["0600", "0600", 0o600],
  ["o-r", "g+w", 0o640],
];

/** Brings a program up until it is at rest, which a keeper that is declared last puts off by one run. */
async function settle(deployment, program) {
  await deployment.up(program);
  if (Object.keys(program)[0] === "other" && program.keeper) await deployment.up(program);
  const { steps } = await deployment.preview(program);
  for (const name of Object.keys(program)) assert.equal(steps[name], "same", name);
}

for (const [way, option] of Object.entries(WAYS)) {
  for (const [mode, othersMode, keptMode] of MODES) {
    const eachLife = async (t, rest, want) => {
      for (const order of ORDERS) {
        for (const end of ENDS) {
          const at = { connection: "local", path: scratch(t).write("f", "", 0o644) };
          const [plain, other] = [
            { ...at, line: "token", mode },
            { ...at, line: "port", mode: othersMode },
          ];
          const programOf = (keeper) => Object.fromEntries(order(Object.entries({ keeper, other })));
          const deployment = Object.assign(new Deployment(), { isSerial: true });
          await settle(deployment, programOf({ ...plain, ...option }));
          await rest(deployment, other, programOf(plain));
          await end(deployment);
          assert.equal((statSync(at.path).mode & 0o777).toString(8), want.toString(8));
        }
      }
    };

    test(`a ${way} mode ${mode} stays when both resources leave`, (t) => eachLife(t, () => {}, keptMode));

    test(`a ${way} mode ${mode} stays when the neighbour leaves later`, (t) =>
      eachLife(t, (deployment, other) => settle(deployment, { other }), keptMode));

    test(`a ${way} mode ${mode} stays when the neighbour is updated and renamed`, (t) =>
      eachLife(
        t,
        async (deployment, other) => {
          await settle(deployment, { other: { ...other, line: "another" } });
          await settle(deployment, { renamed: other });
        },
        keptMode,
      ));

    const givingUp = (program) => ({ ...program, keeper: { ...program.keeper, ...option, mode: undefined } });

    // Destroy never meets a retained resource, so an earlier neighbour must have had its next `up`.
    const bringUp = way === "retained" ? settle : (deployment, program) => deployment.up(program);

    test(`a ${way} mode ${mode} that an update gives up is taken back`, (t) =>
      eachLife(t, (deployment, _, program) => bringUp(deployment, givingUp(program)), 0o644));

    test(`a ${way} mode ${mode} that an update gives up is taken back, one resource at a time`, (t) =>
      eachLife(
        t,
        async (deployment, other, program) => {
          await deployment.up(givingUp(program));
          await settle(deployment, { other });
        },
        0o644,
      ));

    test(`a mode ${mode} that is no longer ${way} is taken back`, (t) =>
      eachLife(t, (deployment, _, program) => deployment.up(program), 0o644));

    test(`a mode ${mode} that is no longer ${way} is taken back, one resource at a time`, (t) =>
      eachLife(
        t,
        async (deployment, other, program) => {
          await deployment.up(program);
          await settle(deployment, { other });
        },
        0o644,
      ));
  }
}

test("a resource that has found a neighbour's mode, and not its record, does not take that for the original", async (t) => {
  for (const order of ORDERS) {
    const at = { connection: "local", path: scratch(t).write("f", "", 0o644), mode: "0600" };
    const [first, second] = ["first", "second"].map((line) => ({ ...at, line }));
    const deployment = await Object.assign(new Deployment(), { readsStack: false, isSerial: true }).up({ first });
    await deployment.up({ second, first });
    await deployment.destroy(order);
    assert.equal(statSync(at.path).mode & 0o777, 0o644);
  }
});

for (const [way, option] of Object.entries(WAYS)) {
  const eachOrder = async (t, live, want) => {
    for (const order of ORDERS) {
      const at = { connection: "local", path: scratch(t).write("f", "", 0o644) };
      const deployment = Object.assign(new Deployment(), { isSerial: true });
      await live(deployment, (line, mode, more) => ({ ...at, line, mode, ...more }));
      await deployment.destroy(order);
      assert.equal((statSync(at.path).mode & 0o777).toString(8), want);
    }
  };

  test(`a ${way} mode stays beside another keeper's`, async (t) => {
    const programOf = (one) => ({ a: one("a", "o-r", option), b: one("b", "g+w", WAYS.kept), c: one("c", "g+w") });
    await eachOrder(t, (deployment, one) => deployment.up(programOf(one)), "660");
    const oneByOne = async (deployment, one) => {
      const { a, b, c } = programOf(one);
      for (const program of [{ a, b, c }, { b, c }, { b }]) await deployment.up(program);
    };
    await eachOrder(t, oneByOne, "660");
  });

  for (const hasNeighbour of [false, true]) {
    const giveUp = (last) => async (deployment, one) => {
      const programOf = (first, second) => ({
        ...(hasNeighbour && { c: one("c", "0600") }),
        a: one("a", first, option),
        b: one("b", second, option),
      });
      const [before, after] = [programOf("0600", "0600"), programOf(undefined, last)];
      for (const program of [before, before, after, after]) await deployment.up(program);
    };

    test(`a ${way} mode goes only when both keepers give it up${hasNeighbour ? ", beside a neighbour" : ""}`, async (t) => {
      await eachOrder(t, giveUp(undefined), "644");
      await eachOrder(t, giveUp("0600"), "600");
    });
  }
}
