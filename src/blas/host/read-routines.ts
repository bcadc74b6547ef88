// Turns a routine file into modules, and into the plans by which <fblas_environment.hpp> launches them.
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { quote } from "../../files/json-wording.js";
import { FBLAS_WIDTH, readTileSize, SIDES, TRANSPOSITIONS, UPLOS } from "../design-parts.js";
import type { Entry, Values } from "../entry.js";
import type { Module, Precision } from "../module.js";
import { readModule } from "../read-modules.js";
import { DEFAULT_MAX_SIZE } from "../routines/matrix-vector.js";
import { readSpec } from "../spec.js";
import { type Argument, attach, type Extent, type Settings } from "./attachments.js";
import { HOST_ROUTINES, type Setting, type Sizing } from "./table.js";

/** An entry of generated_routines.json. */
export interface Plan {
  readonly user_name: string;
  readonly blas_name: string;
  readonly type: Precision;
  readonly settings: Settings;
  /** The largest value of a size that the hardware has room for. */
  readonly limits: Readonly<Record<string, number>>;
  readonly extents: readonly Extent[];
  readonly kernels: readonly { name: string; arguments: readonly Argument[]; stores?: boolean }[];
}

export interface Routine {
  readonly plan: Plan;
  readonly entry: Entry;
  /** None for a routine that runs on the host. */
  readonly modules: readonly Module[];
}

/** Every key that names a channel of some module, and how the channel's name ends. */
const CHANNEL_KEYS = ["x", "y", "x_trans", "y_trans", "A", "B", "C"]
  .map((role) => `in_${role}`)
  .concat("out_res", "out_x", "out_y");

function readSetting(entry: Entry, key: Setting): string | number | undefined {
  if (key === "incx" || key === "incy") return entry.optional<number>(key) ?? 1;
  return entry.requiredChoice(key, key === "uplo" ? UPLOS : key === "side" ? SIDES : TRANSPOSITIONS)?.[0];
}

function passOn(entry: Entry, ...keys: string[]): Values {
  const values = keys.map((key) => [key, entry.optional(key)] as const);
  return Object.fromEntries(values.filter(([key]) => entry.has(key)));
}

/** The module's keys, from the entry's. */
const SIZINGS: Readonly<Record<Sizing, (entry: Entry, settings: Settings) => Values>> = {
  width: (entry) => passOn(entry, "width"),
  // Tiles that run across y complete one part of it after another, so its length has no limit.
  tiles: (entry, { trans }) => ({
    ...passOn(entry, "width", "tile N size", "tile M size"),
    "A tiles order": trans === "T" ? "column" : "row",
  }),
  "square tiles": (entry) => ({
    ...passOn(entry, "width", "tile N size"),
    "tile M size": readTileSize(entry, "tile N size"),
  }),
  // FBLAS tiles a triangle. Here its rows stream whole, and the tile sizes are only accepted.
  triangle: (entry) => passOn(entry, "width", "max size", "tile N size", "tile M size"),
  product: (entry) => passOn(entry, "width x", "width y", "tile size", "systolic", "vect size"),
};

function checkOrder(entry: Entry): void {
  const order = entry.required<string>("order", '"RowMajor"');
  if (order?.toLowerCase() === "columnmajor") {
    const cure = 'use "RowMajor": a column-major matrix is its own transpose stored by rows';
    entry.refuse("order", "column-major matrices are not supported", cure);
  } else {
    entry.choice("order", ["RowMajor"]);
  }
}

function checkStrides(entry: Entry, settings: Settings, written: readonly string[]): boolean {
  const key = written.map((buffer) => `inc${buffer}` as Setting).find((stride) => settings[stride] === 0);
  if (key)
    entry.refuse(
      key,
      `with ${quote(key)} 0, every element would be written to one place`,
      "give another, such as 1",
    );
  return !key;
}

/** Such an entry is still generated, so that the rest of its file can be used. */
function warnOfZeroStrides(entry: Entry, settings: Settings): void {
  for (const key of (["incx", "incy"] as const).filter((stride) => settings[stride] === 0)) {
    const message = `BLAS allows no ${quote(key)} of 0 beside a matrix, so every call of this entry will be refused`;
    entry.warn("zero-stride", key, message, "give another, such as 1, and a vector of the full length");
  }
}

function readRoutine(entry: Entry): Routine[] {
  const kind = entry.choice("blas_name", Object.keys(HOST_ROUTINES), "routine");
  const type = entry.choice("type", ["float", "double"]);
  if (!kind || !type) return [];
  const routine = HOST_ROUTINES[kind];
  const name = entry.optional<string>("user_name")!;
  const settings: Settings = Object.fromEntries(
    routine.settings.map((key) => [key, readSetting(entry, key)]),
  );
  if (routine.sizing && routine.sizing !== "width") checkOrder(entry);
  const sizes = routine.sizing && SIZINGS[routine.sizing](entry, settings);
  entry.reportUnreadKeys(kind, false);
  const plan: Plan = {
    user_name: name,
    blas_name: kind,
    type,
    settings,
    limits: {},
    extents: [],
    kernels: [],
  };
  const written = Object.entries(routine.buffers ?? {}).flatMap(([role, buffer]) =>
    /^(result|new_)/.test(role) ? buffer : [],
  );
  const isSound =
    !Object.values<unknown>(settings).includes(undefined) && checkStrides(entry, settings, written);
  if (!routine.arguments || !isSound) return [{ plan, entry, modules: [] }];
  if (routine.sizing !== "width") warnOfZeroStrides(entry, settings);

  const channels = Object.fromEntries(CHANNEL_KEYS.map((key) => [key, `${name}_${key}`]));
  const keys = { blas_name: kind, user_name: `${name}_${kind}`, type, ...settings, ...sizes, ...channels };
  const [module] = readModule(entry.derive(keys), "routine");
  const helpers = module.streams.map((stream) => {
    const attachment = attach(routine, settings, stream, module.streams);
    const stores = stream.direction === "out";
    const user_name = `${name}_${stores ? "write" : "read"}_${stream.role}`;
    const common = { user_name, type, channel_name: stream.channel, width: stream.lanes };
    return {
      ...attachment,
      stores,
      module: readModule(entry.derive({ ...common, ...attachment.keys }), "helper")[0],
    };
  });
  const limit = entry.optional<number>("max size") ?? DEFAULT_MAX_SIZE;
  return [
    {
      entry,
      modules: [module, ...helpers.map((helper) => helper.module)],
      plan: {
        ...plan,
        limits: routine.sizing === "triangle" ? { [settings.side === "R" ? "M" : "N"]: limit } : {},
        extents: helpers.flatMap(({ extents }) => extents),
        kernels: [
          { name: module.name, arguments: routine.arguments },
          ...helpers.map(({ module, arguments: given, stores }) => ({
            name: module.name,
            arguments: given,
            ...(stores && { stores }),
          })),
        ],
      },
    },
  ];
}

export function readRoutines(path: string): { routines: Routine[]; diagnostics: Diagnostic[] } {
  const { file, entries, diagnostics } = readSpec(path, "host", { width: FBLAS_WIDTH });
  for (const key of ["$schema", "routine"]) file.optional(key);
  file.reportUnreadKeys("routine file", false);
  return { routines: entries.flatMap(({ entry }) => readRoutine(entry)), diagnostics };
}
