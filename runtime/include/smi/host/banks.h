/* Intel's flags for choosing a memory bank in clCreateBuffer, where the OpenCL headers lack them. */
#ifndef SMI_HOST_BANKS_H
#define SMI_HOST_BANKS_H

#ifndef CL_CHANNEL_AUTO_INTELFPGA
#define CL_CHANNEL_AUTO_INTELFPGA (0 << 16)
#endif
#ifndef CL_CHANNEL_1_INTELFPGA
#define CL_CHANNEL_1_INTELFPGA (1 << 16)
#endif
#ifndef CL_CHANNEL_2_INTELFPGA
#define CL_CHANNEL_2_INTELFPGA (2 << 16)
#endif
#ifndef CL_CHANNEL_3_INTELFPGA
#define CL_CHANNEL_3_INTELFPGA (3 << 16)
#endif
#ifndef CL_CHANNEL_4_INTELFPGA
#define CL_CHANNEL_4_INTELFPGA (4 << 16)
#endif

#endif
