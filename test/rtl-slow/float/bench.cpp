// Reads a format (0 to 2) and then pairs of operands, and writes its four results after each pair.
// It pauses at random, with noise on the inputs.
#include "Vunits.h"
#include <cstdio>
#include <random>

int main() {
    VerilatedContext context;
    context.threads(1);
    context.randReset(2);
    context.randSeed(1);
    Vunits units(&context);
    const auto clock = [&](bool enable, std::uint64_t a, std::uint64_t b) {
        units.enable = enable;
        units.a = a;
        units.b = b;
        for (const bool level : {false, true}) {
            units.clk = level;
            units.eval();
        }
    };
    std::mt19937_64 random(1);
    std::uint64_t format, pair[2];
    if (std::fread(&format, sizeof format, 1, stdin) != 1) return 1;
    while (std::fread(pair, sizeof pair, 1, stdin) == 1) {
        clock(true, pair[0], pair[1]);
        while (random() % 16 == 0) clock(false, random(), random());
        std::fwrite(&units.results[8 * format], 32, 1, stdout);
    }
}
