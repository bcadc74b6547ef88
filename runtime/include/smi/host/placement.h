/* Reads from the routing folder's hostfile which FPGA a rank must drive. C99 and C++. */
#ifndef SMI_HOST_PLACEMENT_H
#define SMI_HOST_PLACEMENT_H

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/utsname.h>
#include <smi/host/messages.h>
#include <smi/host/paths.h>

enum { SMI_HOST_MOST_DEVICES = 256 };

typedef struct {
    char host[256];
    char device[256];
    int number; /* of the device, among its host's accelerators */
} SMI_Place;

/* The one or two digits that end a device's name, as in acl1, or else -1. */
static inline int smi_number_in_name(const char *name) {
    const char *const end = name + strlen(name);
    const char *digits = end;
    while (digits > name && isdigit((unsigned char)digits[-1])) digits--;
    return digits < end && end - digits <= 2 ? atoi(digits) : -1;
}

/* Reads on to the next line "HOST  # DEVICE, rankN". Returns 0 at the end of the file. */
static inline int smi_next_place(FILE *file, SMI_Place *place, int *rank) {
    char text[SMI_HOST_TEXT_BYTES];
    while (fgets(text, sizeof text, file)) {
        const char *comment = strchr(text, '#');
        if (comment && sscanf(text, " %255[^# \t]", place->host) == 1 &&
            sscanf(comment, "# %255[^,], rank%9d", place->device, rank) == 2)
            return 1;
    }
    return 0;
}

/* How many devices of the same host come before this one by name. */
static inline int smi_position_on_host(FILE *file, const SMI_Place *place) {
    SMI_Place other;
    int rank, position = 0;
    rewind(file);
    while (smi_next_place(file, &other, &rank))
        position += !strcmp(other.host, place->host) && strcmp(other.device, place->device) < 0;
    return position;
}

/* Returns null, or why it cannot. */
static inline const char *smi_read_place(int rank, const char *directory, SMI_Place *place) {
    char located[SMI_HOST_PATH_BYTES], path[SMI_HOST_TEXT_BYTES];
    snprintf(path, sizeof path, "%s/hostfile", smi_locate(directory, located));
    FILE *file = fopen(path, "r");
    if (!file) return strerror(errno);
    int found = 0;
    for (int listed; !found && smi_next_place(file, place, &listed);) found = listed == rank;
    if (found) place->number = smi_number_in_name(place->device);
    if (found && place->number < 0) place->number = smi_position_on_host(file, place);
    fclose(file);
    return found ? NULL : "it has no line for this rank";
}

/* Which of its machine's accelerators the topology gives this rank: 1 for acl1.
 * On failure it prints what is wrong and returns -1. */
static inline int SmiDevice(int rank, const char *routing_dir) {
    SMI_Place place;
    if (!routing_dir) return smi_refuse(-1, rank, "the routing folder is a null pointer");
    const char *const failure = smi_read_place(rank, routing_dir, &place);
    if (!failure) return place.number;
    return smi_refuse(-1, rank,
                      "cannot read this rank's device from %s/hostfile: %s\n"
                      "help: run `smi routes`, pass its smi-routes folder, and start one rank for each FPGA",
                      routing_dir, failure);
}

/* Ours, and both of Intel's emulators, say so in the device's name. */
static inline int smi_is_emulated(cl_device_id device) {
    char name[1024] = "";
    clGetDeviceInfo(device, CL_DEVICE_NAME, sizeof name - 1, name, NULL);
    return strstr(name, "emulat") || strstr(name, "Emulat");
}

/* Domains are left aside, and an address is taken on trust. */
static inline int smi_names_this_host(const char *name, const char *own_name) {
    const size_t length = strcspn(name, ".");
    if (!strcmp(name, "localhost") || !name[strspn(name, "0123456789.")]) return 1;
    return length == strcspn(own_name, ".") && !strncasecmp(name, own_name, length);
}

/* The device's place among its platform's accelerators, or -1. */
static inline int smi_number_of_device(cl_device_id device) {
    cl_platform_id platform;
    cl_device_id devices[SMI_HOST_MOST_DEVICES];
    cl_uint count;
    if (clGetDeviceInfo(device, CL_DEVICE_PLATFORM, sizeof platform, &platform, NULL) ||
        clGetDeviceIDs(platform, CL_DEVICE_TYPE_ACCELERATOR, SMI_HOST_MOST_DEVICES, devices, &count))
        return -1;
    for (cl_uint number = 0; number < count && number < SMI_HOST_MOST_DEVICES; number++)
        if (devices[number] == device) return (int)number;
    return -1;
}

/* A rank on another FPGA than its own has the wrong cables behind its tables. It is only a warning, because
 * a machine may go by several names. */
static inline void smi_warn_if_misplaced(int rank, const char *directory, cl_device_id device) {
    SMI_Place place;
    struct utsname machine;
    char message[SMI_HOST_TEXT_BYTES];
    if (smi_is_emulated(device) || smi_read_place(rank, directory, &place) || uname(&machine) < 0) return;
    const int number = smi_number_of_device(device);
    if (!smi_names_this_host(place.host, machine.nodename)) {
        snprintf(message, sizeof message,
                 "this rank runs on %s, but its tables are for %s:%s, so packets will go astray\n"
                 "help: start the job with `smi launch --target hardware`, on a topology with its real hosts",
                 machine.nodename, place.host, place.device);
    } else if (number >= 0 && number != place.number) {
        snprintf(message, sizeof message,
                 "this rank drives FPGA number %d, but its tables are for %s:%s, so packets will go astray\n"
                 "help: take the device's number from SmiDevice(rank, routing_dir)",
                 number, place.host, place.device);
    } else {
        return;
    }
    smi_print(rank, "warning", message);
}

#endif
