import { expect, test } from "vitest";
import { analyzed, send } from "./support.js";

const program = (attribute: string, value: string) => `#include <smi.h>
#define WIDTH (16)
int id(void) { return get_global_id(0); }
kernel void other(global int *out) { out[id()] = 1; }
__attribute__((${attribute})) kernel void app(SMI_Comm comm) {
  SMI_Channel c = ${send(0)};
  int x = ${value};
  SMI_Push(&c, &x);
}`;

test.each([
  [
    "reqd_work_group_size(1, WIDTH, 1)",
    "1",
    /^app\.cl:5:\d+: error: .*requires a work-group: a port carries/,
  ],
  [
    "max_work_group_size(WIDTH)",
    "id()",
    /^app\.cl:5:\d+: warning: .*only be work-item 0 of 1: a port carries/,
  ],
  ["reqd_work_group_size(WIDTH / 16, 1, 1)", "1", /^$/],
  ["reqd_work_group_size(1, 1, 1)", "1", /^$/],
])("a kernel with %s that pushes %s", (attribute, value, report) => {
  expect(analyzed(program(attribute, value)).report).toMatch(report);
});
