"""Builds two cores under Icarus Verilog, and runs the tests on them: run.py OUTPUT_FOLDER FILE.v..."""

import re
import sys
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

output, *files = map(Path, sys.argv[1:])
ports = re.findall(r"^ +(input|output) (?:\[(\d+):0\] )?([sm]_axi\w+)", files[-1].read_text(), re.M)
widths = {name: int(top or 0) + 1 for _, top, name in ports}


def rules(core, channel, signals):
    payload = [channel + signal for signal in signals if channel + signal in widths]
    return (
        f"axi_rules #({sum(widths[name] for name in payload)}) {core}_{channel}_rules (clk, rst_n, "
        f"{core}_{channel}valid, {core}_{channel}ready, {{{', '.join(f'{core}_{name}' for name in payload)}}});"
    )


lines = ["module pair;", "reg clk = 0, rst_n = 0;", "integer breaches = 0;", "always #2 clk = !clk;"]
for core in ("core0", "core1"):
    for direction, _, name in ports:
        lines.append(f"{'reg' if direction == 'input' else 'wire'} [{widths[name] - 1}:0] {core}_{name};")
    connections = ", ".join(f".{name}({core}_{name})" for name in widths)
    lines.append(f"{files[-1].stem} {core} (.ap_clk(clk), .ap_rst_n(rst_n), {connections});")
    for direction, _, name in ports:
        if direction == "output" and name.endswith("valid"):
            lines.append(rules(core, name.removesuffix("valid"), ["data", "id", "last", "resp"]))
pair = output / "pair.v"
pair.write_text("\n".join([*lines, "endmodule\n"]).replace(" [0:0]", ""))

runner = get_runner("icarus")
sources = [*files, Path(__file__).with_name("axi_rules.v"), pair]
runner.build(sources=sources, hdl_toplevel="pair", build_dir=output / "icarus", timescale=("1ns", "1ns"))
results = runner.test(
    test_module="bench", hdl_toplevel="pair", seed=1, extra_env={"ROUTES": str(output / "smi-routes")}
)
tests, failures = get_results(results)
sys.exit(failures > 0 or tests == 0)
