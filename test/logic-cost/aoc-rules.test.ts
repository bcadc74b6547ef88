import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkAocRules } from "../../tools/logic-cost/index.js";
import { workspace } from "../support/workspace.js";

/** The violations in a program whose lines are counted from the first that holds anything. */
function violationsIn(source: string, ...rules: string[]) {
  const { violations } = checkAocRules(join(workspace({ "k.cl": source.trimStart() }), "k.cl"));
  return violations.filter(
    (text) => rules.length === 0 || rules.some((rule) => text.includes(`: ${rule}: `)),
  );
}

test("a well-made program passes every rule", () => {
  const source = `
    typedef struct { uchar bytes[31]; uchar kind; } packet;
    channel packet cable __attribute__((depth(4))) __attribute__((io("kernel_output_ch0")));
    channel packet inputs[2];
    __kernel void smi_sender(__global const char *table, char size) {
        char routes[8];
        for (int i = 0; i < size; i++) routes[i] = table[i];
        packet held;
        bool full = false, turn = false;
        while (true) {
            if (!full) {
                #pragma unroll
                for (int i = 0; i < 2; i++) if (i == turn) held = read_channel_nb_intel(inputs[i], &full);
                turn = !turn;
            } else if (routes[held.kind % 8]) {
                full = !write_channel_nb_intel(cable, held);
            }
        }
    }
    __attribute__((autorun)) __kernel void smi_source(void) {
        while (true) {
            write_channel_intel(inputs[0], (packet){{1, 2}, 3});
            mem_fence(CLK_CHANNEL_MEM_FENCE);
            write_channel_intel(inputs[1], (packet){{0}, 0});
        }
    }`;
  expect(violationsIn(source)).toEqual([]);
});

describe("channels", () => {
  test("have one writing and one reading kernel, through helpers and arrays", () => {
    const source = `
      channel int twice, lonely, split[2];
      channel int8 cable __attribute__((io("a")));
      void put(int value) { write_channel_intel(twice, value); }
      void relay(int value) { put(value); }
      int take(int which) { return read_channel_intel(split[which]); }
      __kernel void a(void) { put(take(0)); write_channel_intel(cable, 0); }
      __kernel void b(void) { relay(take(1) + take(0)); read_channel_intel(cable); }
      __kernel void c(void) {
          write_channel_intel(split[0], read_channel_intel(twice));
          write_channel_intel(split[1], 1);
          write_channel_intel(lonely, 1);
          if (sizeof(int) == 8) put(0);
      }`;
    expect(violationsIn(source, "channel-ends")).toEqual([
      "k.cl:1: channel-ends: split[0] is written by c, read by a and b",
      "k.cl:1: channel-ends: twice is written by a and b, read by c",
      "k.cl:2: channel-ends: cable is written by a, read by b",
      "k.cl:1: channel-ends: lonely is written by c, read by no kernel",
    ]);
  });

  test("have one call site in a transport kernel, once helpers are inlined and loops unrolled", () => {
    const source = `
      channel int c;
      void put(void) { write_channel_intel(c, 0); }
      __kernel void smi_branches(int n) { if (n) put(); else put(); }
      __kernel void smi_unrolled(void) {
          #pragma unroll
          for (int i = 0; i < 2; i++) read_channel_intel(c);
      }
      __kernel void smi_folded(void) {
          #pragma unroll
          for (int i = 0; i < 3; i++) switch (i) { case 0: break; case 1: put(); break; default: continue; }
      }
      __kernel void user(void) { put(); put(); }`;
    expect(violationsIn(source, "call-sites")).toEqual([
      "k.cl:2: call-sites: smi_branches writes c in more than one place",
      "k.cl:6: call-sites: smi_unrolled reads c in more than one place",
    ]);
  });

  test("take constant indices", () => {
    const source = `
      channel int c[4][2];
      enum { FIRST = 1, SECOND };
      __constant int order[] = {3, 0};
      __kernel void fixed(void) { const int k = SECOND - 1; read_channel_intel(c[order[k]][k]); }
      __kernel void argument(int n) { read_channel_intel(c[1][n]); }
      __kernel void rolled(void) { for (int i = 0; i < 4; i++) read_channel_intel(c[i][0]); }
      __kernel void branched(int n) { int i = 0; if (n) i = 1; read_channel_intel(c[i][0]); }`;
    expect(violationsIn(source, "channel-index")).toEqual([
      "k.cl:5: channel-index: argument gives c a variable index",
      "k.cl:6: channel-index: rolled gives c a variable index",
      "k.cl:7: channel-index: branched gives c a variable index",
    ]);
  });

  test("are polled with a plain variable as the flag", () => {
    const source = `
      channel int a, b, c;
      __kernel void k(void) {
          bool plain, several[2];
          struct { bool valid; } s;
          read_channel_nb_intel(a, &plain);
          read_channel_nb_intel(b, &several[1]);
          read_channel_nb_intel(c, &s.valid);
      }`;
    expect(violationsIn(source, "poll-flag")).toEqual([
      "k.cl:6: poll-flag: k polls b with a flag that is no plain variable",
      "k.cl:7: poll-flag: k polls c with a flag that is no plain variable",
    ]);
  });

  test("carry 256 bits to a cable, padding included", () => {
    const source = `
      typedef struct { char kind; int words[7]; char more; } padded;
      channel padded wide __attribute__((io("a")));
      channel int narrow __attribute__((io("b")));
      __kernel void k(void) { read_channel_intel(wide); read_channel_intel(narrow); }`;
    expect(violationsIn(source)).toEqual([
      "k.cl:4: io-width: k uses wide, which carries 288 bits",
      "k.cl:4: io-width: k uses narrow, which carries 32 bits",
    ]);
  });
});

test("autorun kernels take no arguments and touch no io channel", () => {
  const source = `
    channel int8 cable __attribute__((io("a")));
    void send(void) { write_channel_intel(cable, 0); }
    __attribute__((max_global_work_dim(0), autorun)) __kernel void a(int n) {}
    __attribute__((autorun)) __kernel void b(void) { send(); }`;
  expect(violationsIn(source)).toEqual([
    "k.cl:3: autorun: a takes arguments",
    "k.cl:2: autorun: b touches the io channel cable",
  ]);
});

test("calls whose order matters are tied by a dependence or a fence", () => {
  const source = `
    channel int a, b, c;
    #define PUT(to, x) write_channel_intel(to, x)
    #define GET(from) read_channel_intel(from)
    #define FENCE mem_fence(CLK_CHANNEL_MEM_FENCE)
    __kernel void request(void) { while (true) { PUT(a, 1); GET(b); } }
    __kernel void credit(void) { GET(a); PUT(b, 1); }
    __kernel void two_writes(void) { write_channel_nb_intel(a, 1); PUT(b, 1); }
    __kernel void wrong_fence(void) { PUT(a, 1); mem_fence(CLK_GLOBAL_MEM_FENCE); PUT(b, 1); }
    __kernel void rare_fence(int n) { PUT(a, 1); if (n) FENCE; PUT(b, 1); }
    __kernel void overwritten(void) { int x = GET(a); x = 0; PUT(b, x); }
    __kernel void fenced(int n) { if (n) { PUT(a, 1); FENCE; } GET(b); }
    void twice(int *x) { *x *= 2; }
    __kernel void by_data(void) { struct { int x; } s; s.x = GET(a) + GET(b); twice(&s.x); PUT(c, s.x); }
    __kernel void by_control(void) { if (!GET(a)) return; PUT(b, 1); }
    __kernel void exclusive(int n) { if (n) { PUT(a, 1); return; } PUT(b, 1); }
    __kernel void polls(void) { write_channel_nb_intel(a, 1); write_channel_nb_intel(b, 1); }
    __kernel void by_float(int n) { float x = 0; if (n & 1) x = GET(a); if (n & 2) x += GET(b); if (n & 4) PUT(c, x); }`;
  expect(violationsIn(source, "call-order")).toEqual([
    "k.cl:5: call-order: in request, nothing keeps the read of b after the write of a",
    "k.cl:6: call-order: in credit, nothing keeps the write of b after the read of a",
    "k.cl:7: call-order: in two_writes, nothing keeps the write of b after the write of a",
    "k.cl:8: call-order: in wrong_fence, nothing keeps the write of b after the write of a",
    "k.cl:9: call-order: in rare_fence, nothing keeps the write of b after the write of a",
    "k.cl:10: call-order: in overwritten, nothing keeps the write of b after the read of a",
  ]);
});

test("a read may pass a write only if it cannot be the answer to it", () => {
  const source = `
    channel int in, out;
    __kernel void stage(void) {
        #pragma unroll
        for (int i = 0; i < 4; i++) write_channel_intel(out, read_channel_intel(in));
    }`;
  const pipeline = `${source}
    __kernel void source(void) { write_channel_intel(in, 1); }
    __kernel void sink(void) { read_channel_intel(out); }`;
  const overCables = `${source}
    channel int8 sent __attribute__((io("a")));
    channel int8 received __attribute__((io("b")));
    __kernel void source(void) { write_channel_intel(in, read_channel_intel(received).x); }
    __kernel void sink(void) { write_channel_intel(sent, read_channel_intel(out)); }`;
  expect(violationsIn(pipeline)).toEqual([]);
  expect(violationsIn(overCables)).toEqual([
    "k.cl:4: call-order: in stage, nothing keeps the read of in after the write of out",
  ]);
});

test("a call that follows another may not decide it in the next iteration", () => {
  const source = `
    channel int a, b, c;
    #define LOOP(name, body) __kernel void name(void) { int x = 0, y = 0, z = 0; while (true) { body; } }
    #define FENCE mem_fence(CLK_CHANNEL_MEM_FENCE)
    #define GET read_channel_intel
    #define PUT write_channel_intel
    #define TRY write_channel_nb_intel
    LOOP(smi_by_data, if (!y) x = GET(a); y = !TRY(b, x))
    LOOP(smi_by_fence, if (x) PUT(a, 1); FENCE; x = GET(b))
    LOOP(smi_through_a_third, PUT(a, x); FENCE; y = GET(b); x = TRY(c, y))
    LOOP(smi_unordered, if (x) PUT(a, 1); x = GET(b))
    LOOP(smi_a_register_between, z = x; if (!y) x = GET(a); y = !TRY(b, z))
    LOOP(smi_two_iterations_later, if (y) PUT(a, 1); FENCE; y = x; x = GET(b))
    LOOP(smi_only_forwards, if (x) y = GET(a); FENCE; PUT(b, y); x = y)
    LOOP(smi_either, if (x) { x = TRY(a, 1); FENCE; } else x = GET(b))
    LOOP(user, if (x) PUT(a, 1); FENCE; x = GET(b))`;
  const decides = "and decides it in the next iteration";
  expect(violationsIn(source, "call-chain")).toEqual([
    `k.cl:7: call-chain: in smi_by_data, the write of b follows the read of a, ${decides}`,
    `k.cl:8: call-chain: in smi_by_fence, the read of b follows the write of a, ${decides}`,
    `k.cl:9: call-chain: in smi_through_a_third, the write of c follows the write of a, ${decides}`,
  ]);
});

describe("the main loop", () => {
  test("is one flat loop whose inner loops are unrolled", () => {
    const source = `
      channel int c;
      void wait(void) { while (!read_channel_intel(c)) {} }
      __kernel void nested(void) { while (true) { wait(); read_channel_intel(c); } }
      __kernel void two(void) { wait(); wait(); }
      __kernel void partly(int n) {
          while (n--) {
              #pragma unroll 2
              for (int i = 0; i < 4; i++) {}
              #pragma nounroll
              for (int i = 0; i < 4; i++) {}
              #pragma unroll
              for (int i = 0; i < n; i++) {}
              do { n--; } while (0);
              #pragma unroll
              for (int i = 0; i < 4; i++) {
                  #pragma unroll
                  for (int j = 0; j < i; j++) read_channel_intel(c);
              }
          }
      }`;
    expect(violationsIn(source, "flat-loop")).toEqual([
      "k.cl:2: flat-loop: nested has an inner loop that is not unrolled",
      "k.cl:2: flat-loop: two has a second main loop",
      "k.cl:8: flat-loop: partly has an inner loop that is not unrolled",
      "k.cl:10: flat-loop: partly has an inner loop that is not unrolled",
      "k.cl:12: flat-loop: partly unrolls a loop with no constant bound",
    ]);
  });

  test("never waits for a floating-point result of a recent iteration", () => {
    const shiftRegister = (name: string, length: number) => `__kernel void ${name}(void) {
          float sums[${length}] = {0};
          while (true) {
              const float sum = sums[0] + GET;
              #pragma unroll
              for (int i = 1; i < ${length}; i++) sums[i - 1] = sums[i];
              sums[${length} - 1] = sum;
              PUT(sum);
          }
      }`;
    const source = `
      channel float c;
      #define GET read_channel_intel(c)
      #define PUT(x) write_channel_intel(c, x)
      __kernel void sum(void) { float s = 0; while (true) PUT(s += GET); }
      __kernel void largest(void) { float s = 0; while (true) { float x = GET; if (x > s) s = x; PUT(s); } }
      void add(void *to) { *(float *)to = fma(GET, 2.0f, *(float *)to); }
      __kernel void in_bytes(void) { union { char b[4]; int i; } u; while (true) { add(u.b); PUT(u.i); } }
      __kernel void in_memory(int n) { float s[64]; for (int i = 0; i < n; i++) s[i & 63] += GET; }
      ${shiftRegister("short_shift", 7)}
      ${shiftRegister("long_shift", 8)}
      __kernel void promised(int n) {
          float s[64];
          #pragma ivdep safelen(64)
          for (int i = 0; i < n; i++) s[i & 63] += GET;
          #pragma ivdep safelen(2)
          for (int i = 0; i < n; i++) s[i & 1] += GET;
          #pragma ivdep array(s)
          #pragma ivdep array(other)
          for (int i = 0; i < n; i++) s[i] += GET;
          #pragma ivdep array(other)
          for (int i = 0; i < n; i++) s[i] += GET;
      }
      __kernel void forwards(void) { float held = 0; while (true) { PUT(held); held = GET * 2; } }
      __kernel void integers(void) { int s = 0; while (true) PUT(s += as_int(GET)); }
      __kernel void in_registers(int n) {
          float s[16];
          #pragma ivdep safelen(16)
          for (int i = 0; i < n; i++) s[i & 15] += GET;
      }`;
    expect(violationsIn(source, "float-recurrence")).toEqual([
      "k.cl:4: float-recurrence: sum needs its own result within 8 iterations",
      "k.cl:5: float-recurrence: largest needs its own result within 8 iterations",
      "k.cl:6: float-recurrence: in_bytes needs its own result within 8 iterations",
      "k.cl:8: float-recurrence: in_memory needs its own result within 8 iterations",
      "k.cl:12: float-recurrence: short_shift needs its own result within 8 iterations",
      "k.cl:34: float-recurrence: promised needs its own result within 8 iterations",
      "k.cl:39: float-recurrence: promised needs its own result within 8 iterations",
      "k.cl:46: float-recurrence: in_registers needs its own result within 8 iterations",
    ]);
  });

  test("divides by constants only", () => {
    const source = `
      int wrap(int i, int size) { return i % size; }
      channel int c;
      #define PUT(x) write_channel_intel(c, x)
      __kernel void by_argument(int n) { for (int i = 0; ; i++) PUT(wrap(i, n)); }
      __kernel void by_counter(void) { int d = 1, x = 9; while (true) PUT(x /= d++); }
      __kernel void by_function(void) { for (int i = 1; ; i++) PUT(native_recip((float)i)); }
      __kernel void by_constant(int n) { int d = 7; for (int i = 100 / n; ; i++) PUT(wrap(i / sizeof(int), d)); }`;
    expect(violationsIn(source, "division")).toEqual([
      "k.cl:1: division: by_argument divides by a variable in its loop",
      "k.cl:5: division: by_counter divides by a variable in its loop",
      "k.cl:6: division: by_function divides by a variable in its loop",
    ]);
  });

  test("stays one loop when it has a continue", () => {
    const source = `
      channel int c;
      __kernel void k(void) {
          int sum = 0;
          while (true) {
              const int x = read_channel_intel(c);
              if (x < 0) continue;
              write_channel_intel(c, sum += x);
          }
      }`;
    expect(violationsIn(source, "flat-loop")).toEqual([]);
  });
});

test("a loop that reads and writes a RAM needs an ivdep for it", () => {
  const source = `
    channel int c;
    #define SWAP(array) { write_channel_intel(c, array[i & 31]); array[(i + 9) & 31] = i; }
    __kernel void endless(void) { int a[32]; for (int i = 0; ; i++) SWAP(a) }
    __kernel void finite(int n, __global int *outside) {
        int a[32], b[32];
        char small[32];
        #pragma ivdep array(a)
        for (int i = 0; i < n; i++) { SWAP(a) SWAP(b) SWAP(small) SWAP(outside) }
    }
    __kernel void in_turn(int n) {
        int a[32];
        for (int round = 0; round < n; round++) {
            for (int i = 0; i < 32; i++) a[i] = round;
            for (int i = 0; i < 32; i++) write_channel_intel(c, a[i]);
        }
    }
    __kernel void inner(int n) {
        int a[32];
        #pragma ivdep
        while (true)
            for (int i = read_channel_intel(c); i < n; i++) SWAP(a)
    }
    __kernel void coalesced(int n) {
        int a[32];
        #pragma loop_coalesce
        for (int round = 0; round < n; round++)
            #pragma ivdep
            for (int i = 0; i < 32; i++) SWAP(a)
    }`;
  expect(violationsIn(source, "ram-dependence")).toEqual([
    "k.cl:3: ram-dependence: endless reads and writes the RAM a in a loop without ivdep",
    "k.cl:8: ram-dependence: finite reads and writes the RAM b in a loop without ivdep",
    "k.cl:21: ram-dependence: inner reads and writes the RAM a in a loop without ivdep",
    "k.cl:26: ram-dependence: coalesced reads and writes the RAM a in a loop without ivdep",
  ]);
});

test("a register array over 64 bytes takes constant indices", () => {
  const source = `
    channel int c;
    #define SWAP(array, i) { write_channel_intel(c, array[i]); array[i] = n++; }
    __kernel void k(int n) {
        int __attribute__((register)) largest[16], fixed[17], indexed[17];
        struct { int __attribute__((register)) field[17]; } record;
        while (true) {
            SWAP(largest, n & 15) SWAP(fixed, 16)
            SWAP(indexed, n & 15)
            SWAP(record.field, n & 15)
        }
    }`;
  expect(violationsIn(source, "register-array")).toEqual([
    "k.cl:8: register-array: k gives indexed a variable index, but its 68 bytes of registers are more than 64",
    "k.cl:9: register-array: k gives record a variable index, but its 68 bytes of registers are more than 64",
  ]);
});

test("no kernel reads and writes one channel", () => {
  const source = `
    channel int own, chain[2];
    __kernel void queue(void) { write_channel_intel(own, read_channel_intel(own)); }
    __kernel void link(void) { write_channel_intel(chain[1], read_channel_intel(chain[0])); }`;
  expect(violationsIn(source, "own-channel")).toEqual(["k.cl:1: own-channel: queue reads and writes own"]);
});

test("code that the checker cannot follow fails the check", () => {
  expect(() => violationsIn("__kernel void k(__global int *p) {\n while (*p) p++; }")).toThrow(
    /k\.cl:\d: kernel k: cannot translate .* use an index/,
  );
  expect(() => violationsIn("void f(void); __kernel void k(void) { f(); }")).toThrow("has no body");
  expect(() => violationsIn("__kernel void k(void) { missing; }")).toThrow("undeclared identifier");
});
