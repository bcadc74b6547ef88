import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { parse, simpleTraverse } from "@typescript-eslint/typescript-estree";
import { expect, test } from "vitest";
import { repositoryFiles } from "./support/repository-files.js";
import { inRepository } from "./support/workspace.js";

const ARCHITECTURE = readFileSync(inRepository("docs/internals/architecture.md"), "utf8");

/** The paths in the first column of each row of the page's table with this heading. */
function tableRows(heading: string) {
  const table = ARCHITECTURE.split("\n\n").find((block) => block.startsWith(`| ${heading} `));
  const rows = table.split("\n").slice(2);
  return rows.map((row) => [...row.split("|")[1].matchAll(/`(?:src\/)?(.*?)\/?`/g)].map(([, path]) => path));
}

/** From the top. A module may import its own folder and the layers below, but no folder beside it. */
const LAYERS = tableRows("Path");

const folderOf = (path: string) => path.split("/")[0];
const layerOf = (path: string) => LAYERS.findIndex((folders) => folders.includes(folderOf(path)));

function read(root: string, file: string) {
  const imports: string[] = [];
  const processMembers: string[] = [];
  simpleTraverse(parse(readFileSync(inRepository(`${root}/${file}`), "utf8")), {
    enter(node) {
      const source = "source" in node ? node.source : undefined;
      if (source?.type === "Literal" && String(source.value).startsWith(".")) {
        imports.push(normalize(join(dirname(file), String(source.value))).replace(/\.js$/, ".ts"));
      }
      if (node.type === "MemberExpression" && node.object.type === "Identifier") {
        if (node.object.name === "process" && node.property.type === "Identifier") {
          processMembers.push(node.property.name);
        }
      }
    },
  });
  return { file, imports, processMembers };
}

const modulesIn = (root: string) =>
  readdirSync(inRepository(root), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => read(root, file));

const modules = modulesIn("src");

test("every module belongs to a layer", () => {
  expect(LAYERS.flat().sort()).toEqual([...new Set(modules.map(({ file }) => folderOf(file)))].sort());
});

test("the architecture page lists every stage, and every folder beside src/", () => {
  const stages = new Set(modules.map(({ file }) => dirname(file)).filter((folder) => folder.includes("/")));
  expect(tableRows("Stage").flat().sort()).toEqual([...stages].sort());
  const folders = new Set(
    repositoryFiles()
      .filter((path) => /^\w+\//.test(path))
      .map(folderOf),
  );
  expect(["src", ...tableRows("Beside").flat()].sort()).toEqual([...folders].sort());
});

test("imports run only downward", () => {
  const edges = modules.flatMap(({ file, imports }) => imports.map((target) => [file, target]));
  expect(edges).toContainEqual(["cli/codegen.ts", "codegen/codegen.ts"]);
  expect(
    edges.filter(([from, to]) => folderOf(from) !== folderOf(to) && layerOf(to) <= layerOf(from)),
  ).toEqual([]);
});

test.each(["src", "tools"])(
  "no module of %s imports itself by way of others, not even for a type",
  (root) => {
    const importsOf = new Map(
      (root === "src" ? modules : modulesIn(root)).map(({ file, imports }) => [file, imports]),
    );
    const visited = new Set<string>();
    const circlesFrom = (file: string, path: string[]): string[] => {
      if (path.includes(file)) return [[...path.slice(path.indexOf(file)), file].join(" -> ")];
      if (visited.has(file)) return [];
      visited.add(file);
      return (importsOf.get(file) ?? []).flatMap((target) => circlesFrom(target, [...path, file]));
    };
    expect([...importsOf.keys()].flatMap((file) => circlesFrom(file, []))).toEqual([]);
  },
);

test("only the command line prints or exits", () => {
  const printing = modules.filter(({ processMembers }) =>
    processMembers.some((member) => ["stdout", "stderr", "exit", "exitCode"].includes(member)),
  );
  expect([...new Set(printing.map(({ file }) => folderOf(file)))]).toEqual(["cli"]);
});
