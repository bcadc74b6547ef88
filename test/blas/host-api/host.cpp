// The host program of these tests: host IMAGE PLANS SCENE. The entries that it names are in host-api.test.ts.
#include "compare.hpp"
#include "pitches.hpp"
#include <thread>

// FBLAS's tests define these names themselves, so the headers above must leave them free.
namespace {
constexpr int generate_vector = 0, generate_matrix = 0, flteps = 0;
}
static_assert(generate_vector + generate_matrix + flteps == 0, "");

// They also keep their environment in a global, which outlives main.
static Device device;

static Operand<float> vectorOf(std::vector<float> values) {
    Operand<float> operand(device, int(values.size()), 1, 1);
    operand.values = values;
    operand.onFpga();
    return operand;
}

static void print(const char *label, const Operand<float> &operand) {
    std::cout << label << ":";
    for (float value : operand.fromFpga()) std::cout << " " << value;
    std::cout << std::endl;
}

static void chainEvents() {
    FBLASEnvironment copy(device.fb);
    const Operand<float> x = vectorOf({1, 2, 3}), y = vectorOf({10, 20, 30}), other = vectorOf({1}),
                         res = vectorOf({0});
    cl::UserEvent gate(copy.get_context());
    std::vector<cl::Event> chain = {gate};
    copy.saxpy("add", 3, 2, x.buffer, 1, y.buffer, 1, &chain, &chain[0]);
    // A second call of one entry follows the first, even unasked.
    copy.saxpy("add", 3, 1, x.buffer, 1, y.buffer, 1, nullptr, &chain[0]);
    copy.sscal("scale", 0, 5, cl::Buffer(), 1, &chain, &chain[0]);
    copy.sswap("exchange", 3, x.buffer, 1, y.buffer, 1, &chain, &chain[0]);
    device.fb.sdot("inner", 3, x.buffer, 1, y.buffer, 1, res.buffer, &chain, &chain[0]);
    copy.sscal("scale", 1, 5, other.buffer, 1);
    print("another entry meanwhile", other);
    print("y while it waits", y);
    gate.setStatus(CL_COMPLETE);
    chain[0].wait();
    print("x", x);
    print("dot", res);

    const auto addOften = [&](const Operand<float> *sum) {
        for (int i = 0; i < 20; i++) copy.saxpy("add", 1, 1, other.buffer, 1, sum->buffer, 1);
    };
    std::thread second(addOften, &y);
    addOften(&res);
    second.join();
    print("y after two threads", y);
    print("dot after two threads", res);
}

static void makeMistakes() {
    FBLASEnvironment &fb = device.fb;
    const Operand<float> x = vectorOf({1, 2, 3, 4});
    const cl::Buffer &b = x.buffer;
    cl::Event done;
    float c = 9, s = 9;
    fb.sscal("unknown", 4, 2, b, 1, nullptr, &done);
    done.wait();
    fb.dscal("scale", 2, 2, b, 1);
    fb.srotg("scale", 3, 4, c, s);
    fb.sscal("scale", 2, 2, b, -2);
    fb.strsv("solve", FBLAS_UPPER, FBLAS_NO_TRANSPOSED, 2, b, 2, b, 1);
    fb.strsv("solve", FBLAS_LOWER, FBLAS_T_UNDEF, 2, b, 2, b, 1);
    fb.strsv("solve", FBLAS_LOWER, FBLAS_NO_TRANSPOSED, 3, b, 0, b, 1);
    fb.strsv("solve", FBLAS_LOWER, FBLAS_NO_TRANSPOSED, 2, b, 3, b, 1);
    fb.strsv("solve", FBLAS_LOWER, FBLAS_NO_TRANSPOSED, 2, b, 1, b, 1);
    fb.strsv("solve", FBLAS_LOWER, FBLAS_NO_TRANSPOSED, 0, b, 0, b, 1);
    fb.strmv("times", FBLAS_LOWER, FBLAS_NO_TRANSPOSED, FBLAS_UNIT, 2, b, 2, b, 1);
    fb.strmv("times", FBLAS_LOWER, FBLAS_NO_TRANSPOSED, FblasDiag(0), 2, b, 2, b, 1);
    fb.sger("repeats", 2, 2, 1, b, 0, b, 1, b, 2);
    fb.sscal("scale", unsigned(-1), 2, b, 1);
    fb.sscal("left_out", 4, 2, b, 1);
    FBLASEnvironment().sscal("scale", 4, 2, b, 1);
    print("x", x);
    std::cout << "c, s: " << c << " " << s << "\n";
}

static void scaleTwice(const char *entry, int stride) {
    const Operand<float> x = vectorOf({1, 2, 3});
    for (int i = 0; i < 2; i++) device.fb.sscal(entry, 2, 3, x.buffer, stride);
    print("x", x);
}

int main(int, char **argv) {
    try {
        device.fb = FBLASEnvironment(argv[1], argv[2]);
    } catch (const std::runtime_error &failure) {
        std::cout << "thrown: " << failure.what() << "\n";
        return 0;
    }
    IntelFPGAOCLUtils::createCommandQueue(device.fb.get_context(), device.fb.get_device(), device.queue);
    const std::string scene = argv[3];
    if (scene == "compare") compareWithBlas(device);
    if (scene == "events") chainEvents();
    if (scene == "mistakes") makeMistakes();
    if (scene == "scale") scaleTwice(argv[4], std::atoi(argv[5]));
    if (scene == "pitches") tryPitches(device);
}
