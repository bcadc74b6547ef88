// Even and odd ranks each broadcast among themselves. Then everyone sends halves to rank 0, which polls for them.
#include <smi.h>

__kernel void app(__global int *broadcast, __global float *collected, int count, SMI_Comm comm) {
    const int rank = SMI_Comm_rank(comm);
    const int size = SMI_Comm_size(comm);
    const SMI_Group all = SMI_Comm_group(comm, 0, 1, size);
    const SMI_Group alike = SMI_Comm_group(all, rank % 2, 2, size / 2);
    SMI_BChannel down = SMI_Open_bcast_channel(count, SMI_INT, 0, 1, alike);
    for (int i = 0; i < count; i++) {
        int x = 100 * rank + i;
        SMI_Bcast(&down, &x);
        broadcast[i] = x;
    }

    SMI_Channel to = SMI_Open_send_channel(count, SMI_HALF, 0, 1, comm);
    for (int i = 0; i < count;) {
        const half x = rank + i / 4.0f;
        if (SMI_Push_nb(&to, &x)) i++;
    }
    for (int message = 0; message < size && rank == 0; message++) {
        SMI_Channel from = SMI_Open_receive_channel(count, SMI_HALF, SMI_ANY_SOURCE, 1, comm);
        for (int i = 0; i < count;) {
            half x;
            if (SMI_Pop_nb(&from, &x)) collected[SMI_Source(&from) * count + i++] = x;
        }
    }
}
