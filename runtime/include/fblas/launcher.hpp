// Holds the FPGA, and starts the kernels of a call by its entry's plan.
#ifndef SMI_FBLAS_LAUNCHER_HPP
#define SMI_FBLAS_LAUNCHER_HPP

#include <cstdio>
#include <mutex>
#include <sstream>

#include "plans.hpp"

namespace smi_fblas {

class Launcher {
public:
    Launcher() = default;

    Launcher(const std::string &image, const std::string &plans)
        : plans_(readPlans(plans)), image_(image), plansPath_(plans) {
        cl::Platform platform;
        if (!IntelFPGAOCLUtils::initOpenCL(platform, device_, context_, program_, image))
            std::exit(EXIT_FAILURE);
    }

    const cl::Context &context() const { return context_; }
    const cl::Device &device() const { return device_; }

    /// If not, it says why.
    bool accepts(const Call &call) const {
        if (!context_())
            return refuse(call, "this FBLASEnvironment has no image\nhelp: assign it one that was "
                                "constructed with two paths");
        const auto plan = plans_.find(call.name);
        if (plan == plans_.end())
            return refuse(call, "no entry has that user_name\nhelp: add one to the routine file, and "
                                "generate and compile it again");
        const std::string objection = plan->second.objectTo(call);
        return objection.empty() || refuse(call, objection);
    }

    void run(const Call &call, const std::vector<cl::Event> *wait, cl::Event *done) {
        EventList before;
        if (wait)
            for (const cl::Event &event : *wait) before.push_back(event());
        cl::Event finished = accepts(call) && !call.isEmpty() ? launch(call, before) : cl::Event();
        if (!context_()) return;
        // A call that computes nothing still has its place in the caller's chain of events.
        if (!finished()) {
            cl::CommandQueue queue;
            IntelFPGAOCLUtils::createCommandQueue(context_, device_, queue);
            finished = join(queue, before);
        }
        if (done)
            *done = finished;
        else
            check(clWaitForEvents(1, &finished()), "clWaitForEvents", call.name);
    }

private:
    using EventList = std::vector<cl_event>;

    /// The kernels of an entry run together, so each has a queue of its own.
    struct Pipeline {
        std::vector<cl::Kernel> kernels;
        std::vector<cl::CommandQueue> queues;
        cl::Event lastCall;
    };

    static bool refuse(const Call &call, const std::string &reason) {
        std::fprintf(stderr, "error: %s(\"%s\") computes nothing: %s\n", call.method().c_str(),
                     call.name.c_str(), reason.c_str());
        return false;
    }

    static void check(cl_int status, const char *function, const std::string &subject) {
        smi_host::check(status, SMI_NO_RANK, function, subject.c_str());
    }

    static const cl_event *first(const EventList &events) { return events.empty() ? nullptr : events.data(); }

    static cl::Event join(const cl::CommandQueue &queue, const EventList &events) {
        cl_event joined;
        check(
            clEnqueueMarkerWithWaitList(queue(), static_cast<cl_uint>(events.size()), first(events), &joined),
            "clEnqueueMarkerWithWaitList", "a routine's events");
        check(clFlush(queue()), "clFlush", "a routine's events");
        return cl::Event(joined);
    }

    /// With semicolons between them. Older C++ bindings cannot ask for these.
    std::string kernelNames() const {
        size_t bytes = 0;
        check(clGetProgramInfo(program_(), CL_PROGRAM_KERNEL_NAMES, 0, nullptr, &bytes), "clGetProgramInfo",
              image_);
        std::vector<char> names(bytes + 1);
        check(clGetProgramInfo(program_(), CL_PROGRAM_KERNEL_NAMES, bytes, names.data(), nullptr),
              "clGetProgramInfo", image_);
        return names.data();
    }

    /// The checksum in the name of the image's marker for an entry, or nothing if it has no marker.
    std::string checksumInImage(const std::string &entry) const {
        const std::string start = entry + "_plan_";
        std::istringstream names(kernelNames());
        for (std::string name; std::getline(names, name, ';');) {
            if (name.size() == start.size() + 8 && name.rfind(start, 0) == 0 &&
                name.find_first_not_of("0123456789abcdef", start.size()) == std::string::npos)
                return name.substr(start.size());
        }
        return "";
    }

    void warnOfOlderImage() {
        if (hasWarned_) return;
        hasWarned_ = true;
        std::fprintf(
            stderr,
            "warning: %s comes from an earlier release of smi, so nothing shows that %s belongs to it\n"
            "help: if the routine file has changed since, compile the image again\n",
            image_.c_str(), plansPath_.c_str());
    }

    /// Made at the first call, so that an image need hold only the entries that are used.
    Pipeline *pipelineFor(const Call &call, const Plan &plan) {
        const auto made = pipelines_.find(call.name);
        if (made != pipelines_.end()) return &made->second;
        const std::string checksum = checksumInImage(call.name);
        if (!checksum.empty() && checksum != plan.checksum) {
            refuse(call, image_ + " was compiled for other settings of this entry than " + plansPath_ +
                             " has\nhelp: compile " + call.name +
                             ".cl again, or use the plans that were generated with the image");
            return nullptr;
        }
        Pipeline pipeline;
        for (const Stage &stage : plan.stages) {
            cl_int status;
            const cl_kernel kernel = clCreateKernel(program_(), stage.kernel.c_str(), &status);
            if (status == CL_INVALID_KERNEL_NAME) {
                refuse(call, image_ + " has no kernel " + stage.kernel + "\nhelp: compile " + call.name +
                                 ".cl into the image");
                return nullptr;
            }
            check(status, "clCreateKernel", stage.kernel);
            pipeline.kernels.emplace_back(kernel);
        }
        if (checksum.empty() && plan.expectsMarker) warnOfOlderImage();
        IntelFPGAOCLUtils::createCommandQueues(context_, device_, pipeline.queues,
                                               static_cast<int>(plan.stages.size()));
        return &(pipelines_[call.name] = pipeline);
    }

    static cl::Event start(const Call &call, const Stage &stage, cl_kernel kernel, cl_command_queue queue,
                           const EventList &before) {
        cl_uint index = 0;
        for (const Argument &argument : stage.arguments) {
            const std::string bytes = argument.in(call).bytes;
            check(clSetKernelArg(kernel, index++, bytes.size(), bytes.data()), "clSetKernelArg",
                  stage.kernel);
        }
        const size_t one = 1;
        cl_event event;
        check(clEnqueueNDRangeKernel(queue, kernel, 1, nullptr, &one, &one,
                                     static_cast<cl_uint>(before.size()), first(before), &event),
              "clEnqueueNDRangeKernel", stage.kernel);
        check(clFlush(queue), "clFlush", stage.kernel);
        return cl::Event(event);
    }

    /// A null event if the image lacks the entry, or has another version of it.
    cl::Event launch(const Call &call, EventList before) {
        const std::lock_guard<std::mutex> lock(mutex_);
        const Plan &plan = plans_.at(call.name);
        Pipeline *const pipeline = pipelineFor(call, plan);
        if (!pipeline) return cl::Event();
        // Otherwise this call could read a buffer that the last is still writing.
        if (pipeline->lastCall()) before.push_back(pipeline->lastCall());
        std::vector<cl::Event> stores;
        for (size_t i = 0; i < plan.stages.size(); i++) {
            const cl::Event event =
                start(call, plan.stages[i], pipeline->kernels[i](), pipeline->queues[i](), before);
            if (plan.stages[i].stores) stores.push_back(event);
        }
        // A routine has one result or two.
        return pipeline->lastCall =
                   stores.size() == 1 ? stores[0] : join(pipeline->queues.back(), {stores[0](), stores[1]()});
    }

    std::map<std::string, Plan> plans_;
    std::string image_, plansPath_;
    bool hasWarned_ = false;
    cl::Device device_;
    cl::Context context_;
    cl::Program program_;
    std::map<std::string, Pipeline> pipelines_;
    std::mutex mutex_;
};

} // namespace smi_fblas

#endif
