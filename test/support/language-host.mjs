// Stands in for pulumi-language-nodejs, which a CLI built with Go lacks. Like it, this starts the SDK's own runner.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";

const require = createRequire(createRequire(import.meta.url).resolve("@pulumi/pulumi"));
const grpc = require("@grpc/grpc-js");
const messages = require("./proto/language_pb");
const { PluginInfo } = require("./proto/plugin_pb");
const { LanguageRuntimeService } = require("./proto/language_grpc_pb");

/** The runner's exit code for an error that it has already reported. */
const REPORTED = 32;

function run({ request }, reply) {
  const info = request.getInfo();
  const { typescript = true, tsconfig } = info.getOptions()?.toJavaScript() ?? {};
  const flags = {
    monitor: request.getMonitorAddress(),
    engine: process.argv.at(-1),
    organization: request.getOrganization(),
    project: request.getProject(),
    "root-directory": info.getRootDirectory(),
    stack: request.getStack(),
    pwd: request.getPwd(),
    parallel: request.getParallel(),
    "dry-run": request.getDryrun(),
  };
  const env = {
    ...process.env,
    PULUMI_CONFIG: JSON.stringify(Object.fromEntries(request.getConfigMap().toArray())),
    PULUMI_CONFIG_SECRET_KEYS: JSON.stringify(request.getConfigsecretkeysList()),
    ...(typescript && { PULUMI_NODEJS_TYPESCRIPT: "true" }),
    ...(tsconfig && { PULUMI_NODEJS_TSCONFIG_PATH: tsconfig }),
  };
  const cwd = info.getProgramDirectory();
  const runner = createRequire(join(cwd, "/")).resolve("@pulumi/pulumi/cmd/run");
  const args = [runner, ...Object.entries(flags).map(([name, value]) => `--${name}=${value}`), info.getEntryPoint()];
  spawn(process.execPath, args, { cwd, env, stdio: ["ignore", "inherit", "inherit"] }).on("exit", (code) => {
    const response = new messages.RunResponse().setBail(code === REPORTED);
    reply(null, code === 0 || code === REPORTED ? response : response.setError(`The program exited with ${code}.`));
  });
}

const server = new grpc.Server();
server.addService(LanguageRuntimeService, {
  run,
  getPluginInfo: (_, reply) => reply(null, new PluginInfo()),
  getRequiredPlugins: (_, reply) => reply(null, new messages.GetRequiredPluginsResponse()),
});
server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (_, port) => console.log(port));
