// Between NumPy's arrays and a kernel's buffers.
import { SCALARS } from "../../opencl/language/scalars.js";
import type { BufferFile } from "./buffer-file.js";
import { arrayOf, decode, describeRange, type Element, encode } from "./elements.js";
import { formatNpyHeader, makeLittleEndian, type NpyArray, parseNpy, productOf } from "./npy-header.js";
import { checkFitsStruct } from "./npy-structs.js";
import { fitRowsToVectors } from "./vector-rows.js";

/** A complex array is one of pairs, which suits a vector of an even number of floats. */
function asNumbers(array: NpyArray, file: BufferFile): NpyArray {
  const { type, shape } = array;
  const { scalar, lanes } = file.element;
  if (type.kind !== "c") return array;
  const bytes = type.bytes / 2;
  if (scalar.kind !== "f" || lanes % 2 !== 0)
    file.refuse(
      `holds complex numbers, but ${file.typeName} has no place for their two parts`,
      `declare the parameter a ${bytes > 4 ? "double2" : "float2"} pointer, or save a.view(a.real.dtype), which has each real part and then its imaginary part`,
    );
  return { ...array, type: { ...type, kind: "f", bytes }, shape: [...shape, 2] };
}

function convert({ type, shape, data }: NpyArray, file: BufferFile): Uint8Array {
  const { scalar } = file.element;
  const kind = type.kind === "b" ? "u" : type.kind;
  const source =
    SCALARS.find((candidate) => candidate.kind === kind && candidate.bytes === type.bytes) ??
    file.refuse(
      `holds ${type.name}, which the emulator cannot convert to ${scalar.name}`,
      type.fields
        ? "save one field, or numpy.lib.recfunctions.structured_to_unstructured(a); or declare the parameter a pointer to a struct"
        : `save a.astype('${scalar.kind}${scalar.bytes}')`,
    );
  const row = shape.length > 1 ? shape.at(-1) : undefined;
  if (source === scalar) return fitRowsToVectors(data, row, file);
  const values = source.name === "half" ? decode(data, source) : arrayOf(source, new Uint8Array(data).buffer);
  const converted = encode(values, scalar);
  if (typeof converted !== "number") return fitRowsToVectors(converted, row, file);
  return file.refuse(
    `has ${values[converted]} at index ${converted}, which ${scalar.name} cannot hold`,
    `each value must be ${describeRange(scalar)}`,
  );
}

/** An array's items as a buffer's bytes, converted if their type is not the kernel's. `content` may be changed. */
export function readNpy(content: Buffer, file: BufferFile): Uint8Array {
  const array = parseNpy(content, file.path);
  const { type, isFortranOrder, shape, data } = array;
  if (Number.isNaN(type.bytes))
    file.refuse("holds Python objects", "save an array of numbers, whose rows are all of one length");
  if (isFortranOrder && shape.filter((size) => size > 1).length > 1)
    file.refuse(
      "is in Fortran order, so its layout is ambiguous",
      "save numpy.ascontiguousarray(a), or a.ravel(order='F') to keep its columns together",
    );
  const length = productOf(shape) * type.bytes;
  if (data.length !== length)
    file.refuse(`has ${data.length} bytes of data where its header promises ${length}`, "write it again");
  makeLittleEndian(data, type, productOf(shape));
  if (!file.element.isOpaque) return convert(asNumbers(array, file), file);
  checkFitsStruct(array, file);
  return data;
}

/** The parts of a file, in which a buffer of vectors or structs has a row for each element. */
export function formatNpy(data: Uint8Array, { scalar, slots, bytes }: Element): Uint8Array[] {
  const descr = `${scalar.bytes === 1 ? "|" : "<"}${scalar.kind}${scalar.bytes}`;
  return [formatNpyHeader(descr, [data.length / bytes, ...(slots > 1 ? [slots] : [])]), data];
}
