import { defineConfig } from "vitest/config";

// Many tests compile C++ or OpenCL. The limit catches hangs; speed is judged in bench/.
const limits = { testTimeout: 300_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    globalSetup: "test/support/global-setup.ts",
    maxWorkers: "100%",
    projects: [
      {
        test: {
          ...limits,
          name: "all",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{intel,python,rtl-slow}/**", "test/package/install.test.ts"],
        },
      },
      {
        test: {
          ...limits,
          name: "wasm-parser",
          include: ["test/{extract,opencl/semantics}/**/*.test.ts"],
          env: { SMI_PARSER: "wasm" },
        },
      },
    ],
  },
});
