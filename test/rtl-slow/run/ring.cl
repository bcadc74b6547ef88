// Ranks 0 and 1 talk in one of several ways. It has the name and the ports of examples/ring, and so its circuit.
#include <smi.h>

enum { STREAM, PING_PONG, BOTH_POP, BOTH_PUSH };

__kernel void talk(__global int *out, int way, int messages, int n, int pause, SMI_Comm comm) {
    const int rank = SMI_Comm_rank(comm);
    int sum = 0;
    for (int message = 0; message < messages; message++) {
        const bool sends = way == BOTH_PUSH || (way != BOTH_POP && rank == (way == PING_PONG ? message % 2 : 0));
        SMI_Channel to = SMI_Open_send_channel(n, SMI_INT, 1 - rank, 0, comm);
        SMI_Channel from = SMI_Open_receive_channel(n, SMI_INT, 1 - rank, 0, comm);
        for (int i = 0; i < pause && !sends; i++) {}
        for (int i = 0; i < n; i++) {
            int x = message + i;
            if (sends) SMI_Push(&to, &x);
            else SMI_Pop(&from, &x);
            sum += sends ? 0 : x;
        }
    }
    *out = sum;
}
