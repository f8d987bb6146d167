import assert from "node:assert/strict";
import { test } from "node:test";
import { behindProxy, PADDING } from "./behind-proxy.mjs";
import { assertClean, assertRefused, EDIT, NEW, OLD } from "./checks.mjs";
import { Deployment } from "./deployment.mjs";
import { until } from "./scratch.mjs";

/** Declares the tests of a connection that is cut, for one `way` to the host. */
export function cutTests(way) {
  for (const [moment, condition] of Object.entries({
    "during the read": ({ down }) => down > 200_000,
    "during the upload": ({ up }) => up > 200_000,
    "just after the rename": ({ direction }, files, before) => direction === "down" && files.read("f") !== before,
  })) {
    test(`a cut ${moment} is ridden out, in up and in destroy`, async (t) => {
      const { files, args, cutOnce, cuts } = await behindProxy(t, PADDING + OLD, way);
      const deployment = new Deployment();
      cutOnce((chunk) => condition(chunk, files, PADDING + OLD));
      await deployment.up({ r: { ...args, ...EDIT, afterWrite: `echo ran >>${files.path("hook")}` } });
      assertClean(args.path, PADDING + NEW);
      assert.deepEqual([deployment.outputs("r").changed, files.read("hook")], [true, "ran\n"]);

      cutOnce((chunk) => condition(chunk, files, PADDING + NEW));
      await deployment.destroy();
      assertClean(args.path, PADDING + OLD);
      assert.deepEqual([cuts(), files.read("hook")], [2, "ran\nran\n"]);
    });
  }

  test("a cut does not skip the rollback of a failed hook", async (t) => {
    const { files, args, cutOnce, cuts } = await behindProxy(t, OLD, way);
    cutOnce(() => files.read("f") === NEW);
    await assertRefused({ ...args, afterWrite: `sleep 0.3; grep -q k=1 ${args.path}` }, /AFTER_WRITE_FAILED\]$/);
    assert.equal(cuts(), 1);
  });

  for (const happened of [true, false]) {
    test(`a host that goes away for good mid-write, which ${happened ? "went through" : "did not"}, loses no original`, async (t) => {
      const { proxy, files, args } = await behindProxy(t, `${PADDING}first\n`, way);
      const deployment = new Deployment();
      for (const line of ["one", "two"]) {
        const before = files.read("f");
        proxy.cutIf = ({ up }) => (proxy.isDown = happened ? files.read("f") !== before : up > 200_000 && up < 400_000);
        await assert.rejects(deployment.up({ r: { ...args, line } }), /may have gone through/);
        Object.assign(proxy, { cutIf: undefined, isDown: false });
        await until(() => files.list().length === 1);
        assert.equal(files.read("f") !== before, happened);
        await deployment.up({ r: { ...args, line } });
        assertClean(args.path, `${PADDING}first\n${line}\n`);
      }
      await deployment.destroy();
      assertClean(args.path, `${PADDING}first\n`);
    });
  }
}
