// Honours `-cl-single-precision-constant`. Clang's own flag would also reach the built-ins, which need their doubles.
import { splitAtCommas, type Token } from "./tokens.js";

const DOUBLE_LITERAL = /^(?:(?:\d*\.\d+|\d+\.)(?:e[-+]?\d+)?|\d+e[-+]?\d+|0x[\da-f.]+p[-+]?\d+)$/i;

/** The built-ins that take several real numbers of one type. */
const TAKE_REALS = new Set(
  `atan2 atan2pi bitselect clamp copysign distance dot fdim fma fmax fmin fmod hypot isequal isgreater
  isgreaterequal isless islessequal islessgreater isnotequal isordered isunordered mad max maxmag min minmag mix
  nextafter pow powr remainder remquo select smoothstep step`.split(/\s+/),
);

const isDoubleLiteral = ({ text }: Token): boolean => DOUBLE_LITERAL.test(text);

/** To clang, `pow(aDouble, 2.5f)` is ambiguous. DaCe gives aoc such calls, so floats beside a double are widened. */
function widenArguments(tokens: readonly Token[], name: number): void {
  const ranges = splitAtCommas(tokens, name + 2, tokens[name + 1].partner);
  const values = ranges.map((_, index) => `smi_argument_${index}`);
  const real = values.map((value) => `SMI_EMULATOR_REAL(${value})`).join(" + ");
  const call = `${tokens[name].text}(${values.map((value) => `SMI_EMULATOR_WIDENED(${value}, ${real})`).join(", ")})`;
  tokens[name].output = "({";
  ranges.forEach(([from], index) => {
    tokens[from - 1].output = `${index > 0 ? ";" : ""} __auto_type ${values[index]} = `;
  });
  tokens[tokens[name + 1].partner].output = `; ${call}; })`;
}

export function narrowLiterals(tokens: readonly Token[], isNarrowed: (unit: number) => boolean): void {
  tokens.forEach((token, at) => {
    if (!isNarrowed(token.unit)) return;
    if (isDoubleLiteral(token)) token.output = `((float)${token.text})`;
    const isCall = TAKE_REALS.has(token.text) && tokens[at + 1]?.text === "(" && tokens[at + 1].partner > at;
    if (isCall && tokens.slice(at, tokens[at + 1].partner).some(isDoubleLiteral)) widenArguments(tokens, at);
  });
}
