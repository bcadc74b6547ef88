import { defineConfig } from "vitest/config";

// Packing and installing take minutes. The limit catches hangs.
export default defineConfig({
  test: {
    include: ["test/package/install.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
