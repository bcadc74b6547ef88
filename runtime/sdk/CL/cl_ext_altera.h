/* The name of cl_ext_intelfpga.h before Intel bought Altera. */
#include <CL/cl_ext.h>
