// What the translation of one instruction may use.
import type { Word } from "../gates/words.js";
import type { Module } from "../ir/module.js";
import type { Operand } from "../ir/parser.js";
import type { Builder } from "./builder.js";
import type { CarriedValues } from "./carried-values.js";
import type { Place } from "./memory.js";
import type { Storage } from "./storage.js";

export type Value = Word | Place[];

export interface Translation extends Builder {
  readonly module: Module;
  readonly storage: Storage;
  readonly carried: CarriedValues;
  readonly word: (operand: Operand) => Word;
  readonly pointer: (operand: Operand) => Place[];
  value(operand: Operand): Value;
}
