import { defineConfig } from "vitest/config";

// The limit catches hangs; speed is judged in bench/.
export default defineConfig({
  test: {
    include: ["test/rtl-slow/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    env: { SMI_WERROR: "1" },
    maxWorkers: "100%",
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
