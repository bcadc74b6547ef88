// SMI's constants, descriptors and calls. Generated from the tables in src/program by `npm run headers`.
// clang-format off
#ifndef SMI_INTERFACE_H
#define SMI_INTERFACE_H

#include "descriptor.h"

typedef enum {
    SMI_INT = 1,
    SMI_FLOAT = 2,
    SMI_DOUBLE = 3,
    SMI_CHAR = 4,
    SMI_SHORT = 5,
    SMI_FLOAT2 = 6,
    SMI_FLOAT4 = 7,
    SMI_DOUBLE2 = 8,
    SMI_INT2 = 9,
    SMI_INT4 = 10,
    SMI_INT8 = 11,
    SMI_INT16 = 12,
    SMI_FLOAT8 = 13,
    SMI_FLOAT16 = 14,
    SMI_DOUBLE4 = 15,
    SMI_DOUBLE8 = 16,
    SMI_CHAR2 = 17,
    SMI_CHAR4 = 18,
    SMI_CHAR8 = 19,
    SMI_CHAR16 = 20,
    SMI_SHORT2 = 21,
    SMI_SHORT4 = 22,
    SMI_SHORT8 = 23,
    SMI_SHORT16 = 24,
    SMI_UINT = 25,
    SMI_UINT2 = 26,
    SMI_UINT4 = 27,
    SMI_UINT8 = 28,
    SMI_UINT16 = 29,
    SMI_UCHAR = 30,
    SMI_UCHAR2 = 31,
    SMI_UCHAR4 = 32,
    SMI_UCHAR8 = 33,
    SMI_UCHAR16 = 34,
    SMI_USHORT = 35,
    SMI_USHORT2 = 36,
    SMI_USHORT4 = 37,
    SMI_USHORT8 = 38,
    SMI_USHORT16 = 39,
    SMI_LONG = 40,
    SMI_LONG2 = 41,
    SMI_LONG4 = 42,
    SMI_LONG8 = 43,
    SMI_ULONG = 44,
    SMI_ULONG2 = 45,
    SMI_ULONG4 = 46,
    SMI_ULONG8 = 47,
    SMI_HALF = 48,
    SMI_HALF2 = 49,
    SMI_HALF4 = 50,
    SMI_HALF8 = 51,
    SMI_HALF16 = 52,
} SMI_Datatype;

typedef enum {
    SMI_ADD = 0,
    SMI_MAX = 1,
    SMI_MIN = 2,
    SMI_PROD = 3,
    SMI_BAND = 4,
    SMI_BOR = 5,
    SMI_BXOR = 6,
} SMI_Op;

// No arithmetic on ranks comes near this.
enum { SMI_ANY_SOURCE = -0x40000000 };

typedef struct { smi_descriptor state; } SMI_Channel;
typedef struct { smi_descriptor state; } SMI_BChannel;
typedef struct { smi_descriptor state; } SMI_RChannel;
typedef struct { smi_descriptor state; } SMI_ScatterChannel;
typedef struct { smi_descriptor state; } SMI_GatherChannel;
typedef struct { smi_descriptor state; } SMI_BarrierChannel;
typedef struct { smi_descriptor state; } SMI_AllreduceChannel;
typedef struct { smi_descriptor state; } SMI_AllgatherChannel;
typedef struct { smi_descriptor state; } SMI_ReduceScatterChannel;
typedef struct { smi_descriptor state; } SMI_AlltoallChannel;

SMI_Channel SMI_Open_send_channel(int count, SMI_Datatype type, int destination, int port, SMI_Comm comm);
SMI_Channel SMI_Open_send_channel_ad(int count, SMI_Datatype type, int destination, int port, SMI_Comm comm, int degree);
bool SMI_Push_nb(SMI_Channel *descriptor, const void *in);
void SMI_Push(SMI_Channel *descriptor, const void *in);
void SMI_Push_flush(SMI_Channel *descriptor, const void *in, int immediate);

SMI_Channel SMI_Open_receive_channel(int count, SMI_Datatype type, int source, int port, SMI_Comm comm);
SMI_Channel SMI_Open_receive_channel_ad(int count, SMI_Datatype type, int source, int port, SMI_Comm comm, int degree);
bool SMI_Pop_nb(SMI_Channel *descriptor, void *out);
void SMI_Pop(SMI_Channel *descriptor, void *out);

SMI_BChannel SMI_Open_bcast_channel(int count, SMI_Datatype type, int port, int root, SMI_Comm comm);
SMI_BChannel SMI_Open_bcast_channel_ad(int count, SMI_Datatype type, int port, int root, SMI_Comm comm, int degree);
void SMI_Bcast(SMI_BChannel *descriptor, void *inout);

SMI_RChannel SMI_Open_reduce_channel(int count, SMI_Datatype type, SMI_Op op, int port, int root, SMI_Comm comm);
SMI_RChannel SMI_Open_reduce_channel_ad(int count, SMI_Datatype type, SMI_Op op, int port, int root, SMI_Comm comm, int degree);
void SMI_Reduce(SMI_RChannel *descriptor, const void *in, void *out);

SMI_ScatterChannel SMI_Open_scatter_channel(int send_count, int recv_count, SMI_Datatype type, int port, int root, SMI_Comm comm);
SMI_ScatterChannel SMI_Open_scatter_channel_ad(int send_count, int recv_count, SMI_Datatype type, int port, int root, SMI_Comm comm, int degree);
void SMI_Scatter(SMI_ScatterChannel *descriptor, const void *in, void *out);

SMI_GatherChannel SMI_Open_gather_channel(int send_count, int recv_count, SMI_Datatype type, int port, int root, SMI_Comm comm);
SMI_GatherChannel SMI_Open_gather_channel_ad(int send_count, int recv_count, SMI_Datatype type, int port, int root, SMI_Comm comm, int degree);
void SMI_Gather(SMI_GatherChannel *descriptor, const void *in, void *out);

SMI_BarrierChannel SMI_Open_barrier_channel(int port, SMI_Comm comm);
void SMI_Barrier(SMI_BarrierChannel *descriptor);

SMI_AllreduceChannel SMI_Open_allreduce_channel(int count, SMI_Datatype type, SMI_Op op, int port, SMI_Comm comm);
SMI_AllreduceChannel SMI_Open_allreduce_channel_ad(int count, SMI_Datatype type, SMI_Op op, int port, SMI_Comm comm, int degree);
void SMI_Allreduce_push(SMI_AllreduceChannel *descriptor, const void *in);
void SMI_Allreduce_pop(SMI_AllreduceChannel *descriptor, void *out);
void SMI_Allreduce(SMI_AllreduceChannel *descriptor, const void *in, void *out);

SMI_AllgatherChannel SMI_Open_allgather_channel(int count, SMI_Datatype type, int port, SMI_Comm comm);
SMI_AllgatherChannel SMI_Open_allgather_channel_ad(int count, SMI_Datatype type, int port, SMI_Comm comm, int degree);
void SMI_Allgather_push(SMI_AllgatherChannel *descriptor, const void *in);
void SMI_Allgather_pop(SMI_AllgatherChannel *descriptor, void *out);

SMI_ReduceScatterChannel SMI_Open_reduce_scatter_channel(int count, SMI_Datatype type, SMI_Op op, int port, SMI_Comm comm);
SMI_ReduceScatterChannel SMI_Open_reduce_scatter_channel_ad(int count, SMI_Datatype type, SMI_Op op, int port, SMI_Comm comm, int degree);
void SMI_Reduce_scatter_push(SMI_ReduceScatterChannel *descriptor, const void *in);
void SMI_Reduce_scatter_pop(SMI_ReduceScatterChannel *descriptor, void *out);

SMI_AlltoallChannel SMI_Open_alltoall_channel(int count, SMI_Datatype type, int port, SMI_Comm comm);
SMI_AlltoallChannel SMI_Open_alltoall_channel_ad(int count, SMI_Datatype type, int port, SMI_Comm comm, int degree);
void SMI_Alltoall_push(SMI_AlltoallChannel *descriptor, const void *in);
void SMI_Alltoall_pop(SMI_AlltoallChannel *descriptor, void *out);

// For editors, and for compilers that check the source as it is written: these also take a group.
#if defined(SMI_GROUP_H) && !defined(SMI_GENERATED_DEVICE_CL)
__attribute__((overloadable)) SMI_Group SMI_Comm_group(SMI_Group group, int first, int stride, int size);
__attribute__((overloadable)) SMI_Channel SMI_Open_send_channel(int count, SMI_Datatype type, int destination, int port, SMI_Group group);
__attribute__((overloadable)) SMI_Channel SMI_Open_send_channel_ad(int count, SMI_Datatype type, int destination, int port, SMI_Group group, int degree);
__attribute__((overloadable)) SMI_Channel SMI_Open_receive_channel(int count, SMI_Datatype type, int source, int port, SMI_Group group);
__attribute__((overloadable)) SMI_Channel SMI_Open_receive_channel_ad(int count, SMI_Datatype type, int source, int port, SMI_Group group, int degree);
__attribute__((overloadable)) SMI_BChannel SMI_Open_bcast_channel(int count, SMI_Datatype type, int port, int root, SMI_Group group);
__attribute__((overloadable)) SMI_BChannel SMI_Open_bcast_channel_ad(int count, SMI_Datatype type, int port, int root, SMI_Group group, int degree);
__attribute__((overloadable)) SMI_RChannel SMI_Open_reduce_channel(int count, SMI_Datatype type, SMI_Op op, int port, int root, SMI_Group group);
__attribute__((overloadable)) SMI_RChannel SMI_Open_reduce_channel_ad(int count, SMI_Datatype type, SMI_Op op, int port, int root, SMI_Group group, int degree);
__attribute__((overloadable)) SMI_ScatterChannel SMI_Open_scatter_channel(int send_count, int recv_count, SMI_Datatype type, int port, int root, SMI_Group group);
__attribute__((overloadable)) SMI_ScatterChannel SMI_Open_scatter_channel_ad(int send_count, int recv_count, SMI_Datatype type, int port, int root, SMI_Group group, int degree);
__attribute__((overloadable)) SMI_GatherChannel SMI_Open_gather_channel(int send_count, int recv_count, SMI_Datatype type, int port, int root, SMI_Group group);
__attribute__((overloadable)) SMI_GatherChannel SMI_Open_gather_channel_ad(int send_count, int recv_count, SMI_Datatype type, int port, int root, SMI_Group group, int degree);
__attribute__((overloadable)) SMI_BarrierChannel SMI_Open_barrier_channel(int port, SMI_Group group);
__attribute__((overloadable)) SMI_AllreduceChannel SMI_Open_allreduce_channel(int count, SMI_Datatype type, SMI_Op op, int port, SMI_Group group);
__attribute__((overloadable)) SMI_AllreduceChannel SMI_Open_allreduce_channel_ad(int count, SMI_Datatype type, SMI_Op op, int port, SMI_Group group, int degree);
__attribute__((overloadable)) SMI_AllgatherChannel SMI_Open_allgather_channel(int count, SMI_Datatype type, int port, SMI_Group group);
__attribute__((overloadable)) SMI_AllgatherChannel SMI_Open_allgather_channel_ad(int count, SMI_Datatype type, int port, SMI_Group group, int degree);
__attribute__((overloadable)) SMI_ReduceScatterChannel SMI_Open_reduce_scatter_channel(int count, SMI_Datatype type, SMI_Op op, int port, SMI_Group group);
__attribute__((overloadable)) SMI_ReduceScatterChannel SMI_Open_reduce_scatter_channel_ad(int count, SMI_Datatype type, SMI_Op op, int port, SMI_Group group, int degree);
__attribute__((overloadable)) SMI_AlltoallChannel SMI_Open_alltoall_channel(int count, SMI_Datatype type, int port, SMI_Group group);
__attribute__((overloadable)) SMI_AlltoallChannel SMI_Open_alltoall_channel_ad(int count, SMI_Datatype type, int port, SMI_Group group, int degree);
#endif

#endif
