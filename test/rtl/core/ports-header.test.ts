// The generated C++ header, over streams of the test's own that write down each call.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { rtl } from "../../../src/index.js";
import { workspace } from "../../support/workspace.js";

const OPERATIONS = [
  { type: "push", port: 0, data_type: "short2" },
  { type: "pop", port: 0, data_type: "short2", args: { groups: true, any_source: true } },
  { type: "barrier", port: 1 },
  { type: "allreduce", port: 2, data_type: "half" },
];

const PRELUDE = `#include <cstdio>
#include "smi_my_app.hpp"
using Pair = smi::vec<int16_t, 2>;
struct Marked { Pair data; int id; bool last; };
struct Half { uint16_t bits; };
void show(uint64_t word) { std::printf("%016llx\\n", (unsigned long long)word); }
void show(Pair word) { std::printf("%d %d\\n", word[0], word[1]); }
void show(Half word) { std::printf("half %d\\n", word.bits); }
template <class Word> struct Stream {
    const char *name;
    Word next;
    Word read() { return std::printf("read %s\\n", name), next; }
    void write(const Word &word) { std::printf("%s ", name), show(word); }
};
Stream<uint64_t> open = {"open", 0};
Stream<Pair> pairs = {"pairs", {{3, 4}}};
Stream<Marked> marked = {"marked", {{{5, 6}}, 7, true}};
Stream<Half> in = {"in", {0}}, out = {"out", {9}};
Stream<uint8_t> token = {"token", 0};
using namespace smi_my_app;
`;

function compiler() {
  const folder = workspace({
    "t.json": JSON.stringify({ fpgas: { "n:0": "my-app" }, connections: {} }),
    "my-app.json": JSON.stringify({ operations: OPERATIONS }),
    "vitis/hls_fence.h": `#include <cstdio>
      namespace hls {
      struct Named { const char *name; template <class S> Named(S &stream) : name(stream.name) {} };
      inline void fence(Named a, Named b) { std::printf("%s before %s\\n", a.name, b.name); }
      }`,
  });
  const [{ header }] = rtl(join(folder, "t.json"), { outputDirectory: join(folder, "out") }).programs;
  return (body: string, ...flags: string[]) => {
    writeFileSync(join(folder, "main.cpp"), `${PRELUDE}int main() {\n${body}\n}\n`);
    const strict = [
      "-std=c++11",
      "-Wall",
      "-Wextra",
      "-Werror",
      "-Wno-unknown-pragmas",
      "-I",
      dirname(header),
    ];
    const built = spawnSync("c++", [...strict, ...flags, "main.cpp"], { cwd: folder, encoding: "utf8" });
    const ran = built.status === 0 && spawnSync("./a.out", { cwd: folder, encoding: "utf8" });
    return { messages: built.stderr, lines: ran && ran.stdout.trimEnd().split("\n") };
  };
}

test("the header writes the documented words, keeps the order under HLS, and refuses wrong use", () => {
  const compile = compiler();
  const calls = {
    "push0(open, pairs).open(0x1234, 7);": ["open 0000000700001234"],
    "push0(open, pairs).open(-5, 256 + 7);": ["open 000000ff00000000"],
    "push0(open, pairs).open(1, -1);": ["open 000000ff00000001"],
    "push0(open, pairs).push({{1, -2}});": ["pairs 1 -2"],
    "pop0(open, pairs).open(2, smi::any_source);": ["open 0000000080000002"],
    "pop0(open, pairs).open(2, 1, smi::group{9, -3, 4});": ["open 04fd090100000002"],
    // Neither group may wrap round into one that exists.
    "pop0(open, pairs).open(2, 1, smi::group{0, 257, 2});": ["open 0201ff0100000002"],
    "pop0(open, pairs).open(2, 0, smi::group{0, 1, 256});": ["open 0101ff0000000002"],
    "show(pop0(open, pairs).pop());": ["read pairs", "3 4"],
    "show(pop0(open, marked).pop());": ["read marked", "5 6"],
    'auto got = pop0(open, marked).receive(); std::printf("%d %d\\n", got.source, got.is_last);': [
      "read marked",
      "7 1",
    ],
    "barrier1(open, token).wait();": ["open 0000000000000001", "read token"],
    "allreduce2<Half>(open, in, smi::elsewhere).push({8});": ["in half 8"],
    "show(allreduce2<Half>(smi::elsewhere, smi::elsewhere, out).pop());": ["read out", "half 9"],
  };
  expect(compile(Object.keys(calls).join("\n"))).toEqual({
    messages: "",
    lines: Object.values(calls).flat(),
  });

  const allreduce = "auto sum = allreduce2<Half>(open, in, out); sum.open(1); sum.push({1}); sum.pop();";
  expect(compile(allreduce, "-D__SYNTHESIS__", "-Ivitis").lines).toEqual([
    ...["open 0000000000000001", "open before in", "open before out"],
    ...["in half 1", "in before out", "read out"],
  ]);
  expect(compile(allreduce, "-D__SYNTHESIS__", "-fsyntax-only").messages).toMatch(
    /no hls_fence.h, so define SMI_ORDER/,
  );

  const mistakes = {
    "push0(open, in).push({});": "the stream carries another type",
    "push0<Half>(open, in);": "must have the size of the port's data type",
    "push0(token, pairs).open(1, 0);": "a stream of openings carries 64 bits",
    "push0(open, pairs).open(1);": "needs a destination, a source or a root",
    "push0(open, pairs).open(1, smi::any_source);": "is not a pop with",
    "push0(open, pairs).open(1, 0, smi::group{0, 1, 2});": "does not have",
    "allreduce2<Half>(open, in, out).open(1, 0);": "has no peer or root",
    "pop0(open, pairs).wait();": "only a barrier waits",
  };
  const { messages } = compile(Object.keys(mistakes).join("\n"), "-fsyntax-only");
  for (const message of Object.values(mistakes)) expect(messages).toMatch(new RegExp(`error: .*${message}`));
});
