// Each rank on its own FPGA: how launchers are told, how a host learns its device, and what SmiInit notices.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { lineCabling } from "../../src/topology/shapes.js";
import { SMI, smi, workspace } from "../support/workspace.js";
import {
  buildCluster,
  fixtureFolder,
  printedEnvironment,
  run,
  STRICT,
  succeeded,
  topologyText,
} from "./support.js";

const folder = fixtureFolder();
const sorted = (text: string) => text.trim().split("\n").sort();

function lineOf(fpgas: string[]) {
  const cables = fpgas.slice(1).map((fpga, index) => [`${fpgas[index]}:ch1`, `${fpga}:ch0`]);
  return JSON.stringify({
    fpgas: Object.fromEntries(fpgas.map((fpga) => [fpga, "app"])),
    connections: Object.fromEntries(cables),
  });
}

describe("launching on hardware", () => {
  // The launching machine is not the first, and the machines have different numbers of ranks.
  const FPGAS = ["node-a:acl1", "node-b:acl0", "node-b:acl1", "node-c:acl0"];
  const PLACED = FPGAS.map((fpga, rank) => `${rank} ${fpga}`);
  const LAUNCH = ["launch", "job.json", "--target", "hardware", "-o", "job"];
  const hostList = join(folder, "job/smi-routes/hostlist");
  const onCluster = (...command: string[]) => run(folder, [join(folder, "three-machines"), ...command]);

  beforeAll(() => buildCluster(folder, "job", lineOf(FPGAS), "--target", "sources"));

  test.for(["openmpi", "mpich"])(
    "%s puts every rank on its FPGA's host, also from the printed line",
    (mpi) => {
      succeeded(
        run(folder, [`mpicc.${mpi}`, "-std=c99", ...STRICT, "-Ijob", "placed.c", "-lOpenCL", "-o", mpi]),
      );
      const launch = [process.execPath, SMI, ...LAUNCH, "--mpirun", `mpirun.${mpi}`];
      expect(sorted(succeeded(onCluster(...launch, "--", `./${mpi}`)))).toEqual(PLACED);

      // As the last release left its folders.
      rmSync(hostList);
      const line = succeeded(onCluster(...launch, "--dry-run", "-C", "job", "--", `./${mpi}`));
      expect(sorted(succeeded(onCluster("sh", "-c", line)))).toEqual(PLACED);
    },
  );

  test.for(["openmpi", "mpich"])("%s takes localhost for the launching machine", (mpi) => {
    buildCluster(
      folder,
      "local",
      lineOf(["localhost:acl0", "localhost:acl1", "node-c:acl0"]),
      "--target",
      "sources",
    );
    const launch = [
      "launch",
      "local.json",
      "--target",
      "hardware",
      "-o",
      "local",
      "--mpirun",
      `mpirun.${mpi}`,
    ];
    const where = ["/bin/sh", "-c", "echo $OMPI_COMM_WORLD_RANK$PMI_RANK $(hostname)"];
    const printed = succeeded(onCluster(process.execPath, SMI, ...launch, "--", ...where));
    expect(sorted(printed)).toEqual(["0 node-b", "1 node-b", "2 node-c"]);
  });

  test("the steps of a job under --export=NONE get the environment", () => {
    const bin = workspace();
    // As srun(1) describes --export.
    const srun = `#!/bin/sh\nwhile [ "$1" != /bin/sh ]; do shift; done
      [ "\${SRUN_EXPORT_ENV:-$SLURM_EXPORT_ENV}" = ALL ] && exec "$@" || exec env -i "$@"\n`;
    writeFileSync(join(bin, "srun"), srun, { mode: 0o755 });
    const step = ["--mpirun", join(bin, "srun"), "--", "/bin/sh", "-c", "echo $SMI_OUTPUT_DIR"];
    for (const [target, name] of [
      ["hardware", "SLURM_EXPORT_ENV"],
      ["emulator", "SRUN_EXPORT_ENV"],
    ]) {
      const launched = smi(folder, [...LAUNCH.with(3, target), ...step], { ...process.env, [name]: "NONE" });
      expect(succeeded(launched)).toBe(`${join(folder, "job")}\n`);
    }
    expect(printedEnvironment().SLURM_EXPORT_ENV).toBe("ALL");
  });

  /** Launches with nothing on the PATH but a launcher that shows what it is given. */
  function launchWith(name: string, version: string, env = {}) {
    const bin = workspace();
    const script = `#!/bin/sh\n[ "$1" = --version ] && echo '${version}' || echo "$SLURM_HOSTFILE|$*"\n`;
    writeFileSync(join(bin, name), script, { mode: 0o755 });
    return smi(folder, [...LAUNCH, "--", "/bin/true"], { PATH: bin, ...env });
  }

  test("Intel MPI and srun get their own flags, and any other launcher a warning", () => {
    const machinefile = `|-n 4 -machinefile ${hostList} /bin/true\n`;
    expect(launchWith("mpirun", "Intel(R) MPI Library for Linux* OS")).toEqual({
      status: 0,
      stdout: machinefile,
      stderr: "",
    });
    expect(launchWith("srun", "slurm 22.05.8")).toEqual({
      status: 0,
      stdout: `${hostList}|-n 4 --distribution=arbitrary /bin/true\n`,
      stderr: "",
    });
    expect(launchWith("mpirun", "other")).toMatchObject({
      stdout: machinefile,
      stderr: expect.stringContaining("is not Open MPI, MPICH, Intel MPI or srun"),
    });
    expect(readFileSync(hostList, "utf8")).toBe("node-a\nnode-b\nnode-b\nnode-c\n");
  });

  test("a shell that has selected the emulator draws a warning", () => {
    const { OCL_ICD_VENDORS } = printedEnvironment();
    expect(launchWith("srun", "", { OCL_ICD_VENDORS }).stderr).toContain("help: unset OCL_ICD_VENDORS");
  });

  test.for([
    [FPGAS.with(3, "node-d:acl0"), 'for rank 3 it has "node-c # acl0, rank3", and the topology node-d:acl0'],
    [FPGAS.with(0, "node-a:acl0"), 'for rank 0 it has "node-a # acl1, rank0", and the topology node-a:acl0'],
    [FPGAS.slice(0, 3), "and the topology nothing"],
    [[...FPGAS, "node-c:acl1"], "for rank 4 it has nothing"],
  ] as const)("routes of another job are refused for %j", ([fpgas, note]) => {
    writeFileSync(join(folder, "next.json"), lineOf([...fpgas]));
    const { status, stderr } = smi(folder, [...LAUNCH.with(1, "next.json"), "--dry-run", "--", "true"]);
    expect(status).toBe(1);
    expect(stderr).toContain("job/smi-routes/hostfile was made for other FPGAs than those of next.json");
    expect(stderr).toContain(note);
  });

  test("missing routes are refused", () => {
    expect(smi(folder, [...LAUNCH.with(5, "."), "--dry-run", "--", "true"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(
        "there is no smi-routes/hostfile\nhelp: run `smi routes job.json -o .`",
      ),
    });
  });
});

describe("a host", () => {
  let env: NodeJS.ProcessEnv;

  beforeAll(() => {
    buildCluster(folder, "one", topologyText(lineCabling(1)));
    mkdirSync(join(folder, "mock"));
    writeFileSync(join(folder, "mock/mpi.h"), '#define MPI_Barrier(comm) puts("barrier " #comm)\n');
    writeFileSync(
      join(folder, "devices.c"),
      `#include "smi_generated_host.c"
       int main(int argc, char **argv) { while (--argc) printf("%d ", SmiDevice(atoi(*++argv), ".")); }`,
    );
    const board = ["scripted_host.c", "real_board.c", "-Wl,--wrap=clGetDeviceInfo,--wrap=clEnqueueTask"];
    const programs = {
      devices: ["devices.c"],
      on_emulator: ["scripted_host.c"],
      on_board: board,
      with_barrier: [...board, "-Imock", "-DSMI_INIT_BARRIER=ALL"],
    };
    for (const [name, words] of Object.entries(programs))
      succeeded(
        run(folder, ["cc", "-std=c99", "-pedantic", ...STRICT, "-Ione", ...words, "-lOpenCL", "-o", name]),
      );
    env = printedEnvironment();
  });

  test.for([
    [["a:acl0", "b:acl0", "c:acl0"], "0 0 0 "],
    [["a:acl1", "b:acl0", "b:acl10", "b:acl2"], "1 0 10 2 "],
    [["a:left", "a:right", "b:pac_ee00000", "b:pac_ef00000"], "0 1 0 1 "],
    [["a:right", "b:right", "b:left", "a:left"], "1 1 0 0 "],
  ] as const)("learns its device among %j", ([fpgas, numbers]) => {
    const topology = JSON.stringify({ ...JSON.parse(lineOf([...fpgas])), ranks: fpgas });
    const job = workspace({ "t.json": topology, "app.json": '{"operations": []}' });
    succeeded(smi(job, ["routes", "t.json", "-o", "."]));
    const ranks = fpgas.map((_, rank) => `${rank}`);
    expect(succeeded(run(join(job, "smi-routes"), [join(folder, "devices"), ...ranks]))).toBe(numbers);
  });

  test("learns it from a hostfile alone, and is told when that does not say", () => {
    const devices = (files = {}) => run(workspace(files), [join(folder, "devices"), "1", "2"]);
    expect(devices({ hostfile: "a  # acl0, rank0\r\n\r\nb slots=1 # acl1, rank1\r\n" })).toMatchObject({
      stdout: "1 -1 ",
      stderr: expect.stringContaining(
        "rank 2: error: cannot read this rank's device from ./hostfile: it has no line",
      ),
    });
    expect(devices().stderr).toContain("./hostfile: No such file or directory\nhelp: run `smi routes`");
  });

  /** Starts rank 0, on device 0 of this machine, with tables for the given FPGA. */
  function initialize(program: string, host?: string, device = "acl0") {
    const routes = workspace();
    cpSync(join(folder, "one/smi-routes"), routes, { recursive: true });
    if (host) writeFileSync(join(routes, "hostfile"), `${host}  # ${device}, rank0\n`);
    else rmSync(join(routes, "hostfile"));
    const result = run(folder, [`./${program}`, "0", "1", "one", routes], env);
    succeeded(result);
    return result;
  }

  test("is warned on a board of another host, or on another board", () => {
    expect(initialize("on_board", "elsewhere").stderr).toContain(
      `smi: rank 0: warning: this rank runs on ${hostname()}, but its tables are for elsewhere:acl0`,
    );
    expect(initialize("on_board", hostname(), "acl1").stderr).toContain(
      `this rank drives FPGA number 0, but its tables are for ${hostname()}:acl1`,
    );
  });

  test("is left alone on its own board, without a hostfile, and on the emulator", () => {
    for (const host of [
      hostname(),
      `${hostname().toUpperCase()}.example`,
      "localhost",
      "127.0.0.1",
      undefined,
    ])
      expect(initialize("on_board", host).stderr).toBe("");
    expect(initialize("on_emulator", "elsewhere", "acl1").stderr).toBe("");
  });

  test("may ask for a barrier before its transport starts", () => {
    expect(initialize("with_barrier").stdout).toMatch(/^barrier \w+\n(start\n)+$/);
    expect(initialize("on_board").stdout).toMatch(/^(start\n)+$/);
  });
});

test("the host of `smi init` takes the topology's devices, however high", () => {
  const project = workspace();
  succeeded(smi(project, ["init", "."]));
  writeFileSync(join(project, "topology.json"), lineOf(["a:acl5", "b:acl0"]));
  succeeded(smi(project, ["build", "topology.json"]));
  succeeded(run(project, ["mpicxx", ...STRICT, "-Ismi-build", "host.cpp", "-lOpenCL", "-o", "host"]));
  const launch = (env = {}) =>
    smi(project, ["launch", "topology.json", "--", "./host"], { ...process.env, ...env });
  expect(succeeded(launch())).toBe("passed: 2 ranks, 10000 values each, 0 wrong\n");
  expect(launch({ CL_CONTEXT_EMULATOR_DEVICE_INTELFPGA: "2" }).stderr).toContain(
    "rank 0: error: there is no FPGA number 5",
  );
});
