import { expect, test } from "vitest";
import { diagnosed, withoutExcerpts } from "../support/diagnosed.js";
import { workspace } from "../support/workspace.js";
import { translate } from "./support/two-ways.js";

const program = (before: string, body: string) => `channel int in, out; channel float reals;
int again(int n) { return n ? again(n - 1) : 0; }
__kernel void k(void) {
    int ram[64]; int x = 0; float sum = 0;
    ${before}
    while (true) {
        ${body}
    }
}`;

test.each([
  [
    "",
    "x = read_channel_intel(in); if (x) x = read_channel_intel(in);",
    "7:48",
    "a second read of 'in' in one iteration",
  ],
  ["", "ram[x] = 1; ram[x + 1] = 2;", "7:21", "a second store into 'ram' in one iteration"],
  ["x = read_channel_intel(in);", "", "5:9", "a channel call outside the endless loop"],
  ["x = ram[1];", "", "5:9", "'ram[1]', a read of a RAM outside any loop"],
  ["", "for (int i = 0; i < 4; i++) x++;", "7:9", "a loop inside another"],
  [
    "",
    "\n#pragma unroll\nfor (int i = 0; i < x; i++) x--;",
    "9:1",
    "an unrolled loop whose end is not known",
  ],
  ["while (x++ < 3);", "", "5:11", "a loop's condition that changes a variable"],
  ["", "if (x) break;", "7:16", "a 'break' out of a kernel or its loop"],
  ["", "goto end; end:;", "7:9", "this 'goto' statement"],
  ["", "x = again(x);", "2:31", "the recursion of 'again'"],
  ["", "x = popcount(x);", "7:13", "a call of 'popcount'"],
  ["int *p = &x;", "p++;", "7:9", "this use of the pointer 'p'"],
  ["", "x = *(ram + 1);", "7:15", "this use of the pointer 'ram + 1'"],
  [
    "",
    "write_channel_intel(reals, sum += sum + read_channel_intel(reals));",
    "7:43",
    "floating-point arithmetic whose result the kernel keeps",
  ],
  [
    "",
    "write_channel_intel(out, read_channel_intel(reals) < sum);",
    "7:34",
    "this comparison of floating-point numbers",
  ],
  ["", "sum = sum / sum;", "7:15", "'sum / sum'"],
  ["", "sum = x;", "7:9", "the conversion from int to float"],
  ["struct { int bits : 3; } s;", "", "5:30", "a value of the type struct"],
  ["struct { char c __attribute__((aligned(8))); } s;", "", "5:36", "the layout that 'aligned' asks for"],
])("%s %s is refused at %s", (before, body, place, what) => {
  const directory = workspace();
  const message = withoutExcerpts(diagnosed(() => translate(program(before, body), directory), directory));
  expect(message).toContain(`kernel.cl:${place}: error: cannot translate ${what}`);
  expect(message).toContain("help: ");
});

test("a kernel that returns is refused, and so are two that write one channel", () => {
  const writer = (name: string) =>
    `__kernel void ${name}(void) { while (true) write_channel_intel(out, 1); }\n`;
  expect(() => translate("__kernel void once(void) { int x = 1; }")).toThrow(
    ":1:15: cannot translate 'once', which returns",
  );
  expect(() => translate(`channel int out;\n${writer("a")}${writer("b")}`)).toThrow(
    ":3:38: cannot translate a second kernel that writes 'out'",
  );
});
