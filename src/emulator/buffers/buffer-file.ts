import { type Diagnostic, fail, type Location, warning } from "../../diagnostics/diagnostic.js";
import type { RecordType } from "../../opencl/language/types.js";
import type { Element } from "./elements.js";
import { layOutStruct, type StructLayout } from "./struct-members.js";

/** A file that is being read for a pointer parameter. */
export class BufferFile {
  readonly warnings: Diagnostic[] = [];

  constructor(
    readonly path: string,
    readonly element: Element,
    /** Of the element, as the user wrote it. */
    readonly typeName: string,
    private readonly struct?: RecordType,
  ) {}

  /** Of the element, if that is a struct whose members are known. */
  get layout(): StructLayout | undefined {
    return this.struct && layOutStruct(this.struct, this.element.bytes);
  }

  /** Such a kernel may be there to read a file of any format. */
  get takesBytes(): boolean {
    return this.element.scalar.bytes === 1 && !this.element.isOpaque;
  }

  refuse(problem: string, cure: string): never {
    fail("bad-buffer-file", `${this.path} ${problem}`, { cure });
  }

  /** For a reading that is often meant, and often not. */
  doubt(problem: string, cure: string, location?: Location): void {
    this.warnings.push(warning("doubtful-buffer-file", `${this.path} ${problem}`, { location, cure }));
  }
}
