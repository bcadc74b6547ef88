// A design has more port bits than any chip has pins, so it is placed inside a module with three.
import { yosys } from "./tools.mjs";

const CLOCK = /^(ap_)?clk$/;

/**
 * Every port bit gets a flip-flop of its own, so nothing is optimised away and only the design sets the clock.
 * The design is synthesised apart, or those flip-flops would turn its LUT memory into block RAM.
 */
export function withFewPins({ top, files }) {
  const { modules } = JSON.parse(
    yosys(files, [`hierarchy -top ${top}`, "blackbox =*", "write_json result.json"]),
  );
  const used = { input: 0, output: 0 };
  const connections = Object.entries(modules[top].ports).map(([name, { direction, bits }]) => {
    if (CLOCK.test(name)) return `.${name}(clk)`;
    used[direction] += bits.length;
    return `.${name}(${direction}s[${used[direction] - 1} -: ${bits.length}])`;
  });
  const third = Math.ceil(used.output / 3);
  const text = `module pins (input clk, input serial_in, output serial_out);
    reg [${used.input - 1}:0] inputs;
    wire [${used.output - 1}:0] outputs;
    reg [${3 * third - 1}:0] held;
    reg [${third - 1}:0] folded;
    always @(posedge clk) begin
        inputs <= {inputs, serial_in ^ serial_out};
        held <= outputs;
        folded <= (folded << 1) ^ held ^ (held >> ${third}) ^ (held >> ${2 * third});
    end
    assign serial_out = folded[${third - 1}];
    (* keep_hierarchy *) ${top} it (${connections.join(", ")});
endmodule
`;
  return [...files, { name: "pins.v", text }];
}
