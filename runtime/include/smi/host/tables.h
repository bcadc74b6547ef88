/* Reads a rank's routing tables, and refuses those that do not suit the image or the job. C99 and C++. */
#ifndef SMI_HOST_TABLES_H
#define SMI_HOST_TABLES_H

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <smi/host/paths.h>
#include <smi/host/refuse.h>

enum {
    SMI_HOST_CHANNELS = 4,
    /* The longest table: a CKR's, with two entries for each of 256 ports. */
    SMI_HOST_TABLE_BYTES = 512
};

/* What an image needs of its tables. Lists of these end with a null name. */
typedef struct {
    const char *name;
    int max_ranks;
    int ckr_length;
    unsigned ckr_checksum;
} SMI_Image;

typedef struct {
    char entries[SMI_HOST_TABLE_BYTES]; /* zero past `length` */
    int length;
} SMI_Table;

typedef struct {
    SMI_Table cks[SMI_HOST_CHANNELS];
    SMI_Table ckr[SMI_HOST_CHANNELS];
} SMI_Tables;

static inline FILE *smi_open_table(const char *directory, const char *kind, int rank, int channel) {
    char path[SMI_HOST_TEXT_BYTES];
    if (snprintf(path, sizeof path, "%s/%s-rank%d-channel%d", directory, kind, rank, channel) >=
        (int)sizeof path) {
        errno = ENAMETOOLONG;
        return NULL;
    }
    return fopen(path, "rb");
}

static inline int smi_read_table(const char *directory, const char *kind, int rank, int channel,
                                 SMI_Table *table) {
    FILE *file = smi_open_table(directory, kind, rank, channel);
    int failure = file ? 0 : errno;
    memset(table, 0, sizeof *table);
    if (file) {
        table->length = (int)fread(table->entries, 1, sizeof table->entries, file);
        if (ferror(file)) failure = errno;
        fclose(file);
    }
    if (!failure) return 0;
    return smi_refuse(
        SMI_REFUSED, rank,
        "cannot read the routing table %s/%s-rank%d-channel%d: %s\n"
        "help: run `smi routes`, and pass its smi-routes folder as seen from the working directory",
        directory, kind, rank, channel, strerror(failure));
}

/* How many ranks have tables in the folder. */
static inline int smi_count_ranks(const char *directory) {
    int ranks = 0;
    for (FILE *file; (file = smi_open_table(directory, "cks", ranks, 0)) != NULL; ranks++) fclose(file);
    return ranks;
}

/* FNV-1a over the four CKR tables. They depend on the program alone, so they tell one program from another.
 */
static inline unsigned smi_ckr_checksum(const SMI_Tables *tables) {
    uint32_t hash = 0x811c9dc5u;
    for (int channel = 0; channel < SMI_HOST_CHANNELS; channel++) {
        const SMI_Table *table = &tables->ckr[channel];
        for (int i = 0; i < table->length; i++)
            hash = (hash ^ (unsigned char)table->entries[i]) * 0x01000193u;
    }
    return hash;
}

static inline int smi_tables_suit(const SMI_Tables *tables, const SMI_Image *image) {
    return tables->ckr[0].length == image->ckr_length && smi_ckr_checksum(tables) == image->ckr_checksum;
}

/* The image in the list that the tables were made for, or null. */
static inline const SMI_Image *smi_image_of_tables(const SMI_Tables *tables, const SMI_Image *images) {
    while (images->name && !smi_tables_suit(tables, images)) images++;
    return images->name ? images : NULL;
}

static inline int smi_refuse_rank_count(int rank, int size, const char *directory, int ranks) {
    return smi_refuse(SMI_REFUSED, rank,
                      "the tables in %s were made for %d ranks, but the job has %d\n"
                      "help: start %d ranks, or run `smi routes` on a topology of %d FPGAs",
                      directory, ranks, size, ranks, size);
}

static inline int smi_check_length(int rank, const char *directory, const char *kind, int channel,
                                   const SMI_Table *table, int needed) {
    if (table->length >= needed) return 0;
    return smi_refuse(
        SMI_REFUSED, rank,
        "the routing table %s/%s-rank%d-channel%d is too short: it has %d entries of %d\n"
        "help: it is damaged, or was made for another program or cluster; run `smi routes` again",
        directory, kind, rank, channel, table->length, needed);
}

static inline int smi_read_tables(int rank, int size, const char *directory, SMI_Tables *tables) {
    const int ranks = smi_count_ranks(directory);
    /* A gap in the files is a missing table, which the rank that needs it reports. */
    FILE *later = smi_open_table(directory, "ckr", ranks, 0);
    if (later) fclose(later);
    if (ranks > 0 && ranks < size && !later) return smi_refuse_rank_count(rank, size, directory, ranks);

    int status = 0;
    for (int channel = 0; channel < SMI_HOST_CHANNELS && !status; channel++) {
        status = smi_read_table(directory, "cks", rank, channel, &tables->cks[channel]);
        if (!status) status = smi_read_table(directory, "ckr", rank, channel, &tables->ckr[channel]);
        if (!status) status = smi_check_length(rank, directory, "cks", channel, &tables->cks[channel], size);
    }
    /* The original SMI leaves a larger cluster's files behind, but its tables are as long as the cluster. */
    if (!status && ranks > size && tables->cks[0].length != size)
        return smi_refuse_rank_count(rank, size, directory, ranks);
    return status;
}

static inline int smi_check_capacity(int rank, int size, const SMI_Image *image) {
    if (size <= image->max_ranks) return 0;
    return smi_refuse(SMI_REFUSED, rank,
                      "the job has %d ranks, but the image holds at most %d\n"
                      "help: build it again with --max-ranks %d or more",
                      size, image->max_ranks, size);
}

/* Reads and judges a rank's tables. Where the loaded image is not known (null), any known program's will do.
 */
static inline int smi_load_tables(const SMI_Image *known, const SMI_Image *loaded, int rank, int size,
                                  const char *directory, SMI_Tables *tables) {
    if (rank < 0 || rank >= size)
        return smi_refuse(SMI_REFUSED, rank, "a job of %d ranks has no rank %d", size, rank);
    if (!directory) return smi_refuse(SMI_REFUSED, rank, "the routing folder is a null pointer");
    char located[SMI_HOST_PATH_BYTES];
    directory = smi_locate(directory, located);
    int status = loaded ? smi_check_capacity(rank, size, loaded) : 0;
    if (!status) status = smi_read_tables(rank, size, directory, tables);
    if (status) return status;

    const SMI_Image *intended = smi_image_of_tables(tables, known);
    if (!loaded && intended) return smi_check_capacity(rank, size, intended);
    if (loaded && smi_tables_suit(tables, loaded)) return 0;

    /* Four tables of different lengths are damaged; four of one length are another program's. */
    int longest = 0;
    for (int channel = 0; channel < SMI_HOST_CHANNELS; channel++)
        if (tables->ckr[channel].length > longest) longest = tables->ckr[channel].length;
    for (int channel = 0; channel < SMI_HOST_CHANNELS && !status; channel++)
        status = smi_check_length(rank, directory, "ckr", channel, &tables->ckr[channel], longest);
    if (status) return status;
    const int too_short = loaded && longest < loaded->ckr_length;
    return smi_refuse(
        SMI_REFUSED, rank,
        "the tables in %s %swere made for another program%s%s%s than the image that this rank loaded\n"
        "help: load the image that the topology gives this rank, or run `smi routes` again",
        directory, too_short && !intended ? "are too short: they " : "", intended ? " (" : "",
        intended ? intended->name : "", intended ? ")" : "");
}

#endif
