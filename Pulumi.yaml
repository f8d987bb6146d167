name: lineinfile-quickstart
description: Runs examples/quickstart against the host in the stack's config.
main: examples/quickstart/index.ts
runtime:
  name: nodejs
  options:
    tsconfig: ../tsconfig.json
